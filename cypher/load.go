package cypher

import (
	"context"

	"collider/internal/graph"
)

const rowsPerWrite = 20000

// Load writes a graph into a new generation, in many transactions.
func (db *DB) Load(ctx context.Context, generation int64, source graph.Source) error {
	l := &loader{ctx: ctx, db: db, scope: Scope{Generation: generation}, edges: map[string][]any{}}
	if err := source(l); err != nil {
		return err
	}
	return l.flush()
}

// loader is a Sink that writes in batches. It finds the ends of an edge by ref,
// which needs no index.
type loader struct {
	ctx   context.Context
	db    *DB
	scope Scope

	refs    []int64
	nodes   []any
	edges   map[string][]any
	pending []graph.Edge
}

func (l *loader) AddNode(node graph.Node) error {
	labels := make([]string, len(node.Labels))
	for i, label := range node.Labels {
		labels[i] = l.scope.stored(label)
	}
	l.nodes = append(l.nodes, []any{node.ID, labels, l.scope.storedProperties(node.Properties)})
	return l.flushIfFull()
}

func (l *loader) AddEdge(edge graph.Edge) error {
	l.pending = append(l.pending, edge)
	return l.flushIfFull()
}

func (l *loader) flushIfFull() error {
	if len(l.nodes)+len(l.pending) < rowsPerWrite {
		return nil
	}
	return l.flush()
}

func (l *loader) flush() error {
	if len(l.nodes) > 0 {
		row, err := l.db.writeOne(l.ctx, render("load/nodes", nil, l.scope.params(Params{"nodes": l.nodes})))
		if err != nil {
			return err
		}
		if len(row.list(0)) != len(l.nodes) {
			return ErrLeaseLost
		}
		l.refs, l.nodes = append(l.refs, listOf[int64](row[0])...), nil
	}
	for _, edge := range l.pending {
		l.edges[edge.Type] = append(l.edges[edge.Type], []any{l.refs[edge.From], l.refs[edge.To], l.scope.storedProperties(edge.Properties)})
	}
	for edgeType, edges := range l.edges {
		if _, err := l.db.writeOne(l.ctx, render("load/edges", typed{l.scope, l.scope.Types(edgeType)}, l.scope.params(Params{"edges": edges}))); err != nil {
			return err
		}
	}
	l.pending = l.pending[:0]
	clear(l.edges)
	return nil
}

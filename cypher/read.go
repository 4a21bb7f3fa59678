package cypher

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"collider/internal/base/trace"
	"collider/internal/graph"
)

// nodesPerRead bounds what one statement makes Neo4j hold. It is not tuned.
const nodesPerRead = 5000

// Graph reads one version of one graph.
type Graph struct {
	Runner    Runner
	Scope     Scope
	Directory *Directory
}

// Send streams the graph in a fixed order: the nodes by id, so that positions
// are the directory's numbers, and then the edges by start, end, type and
// properties.
func (g Graph) Send(ctx context.Context, sink graph.Sink) error {
	err := g.eachNode(ctx, "graph/nodes", g.Scope, g.Directory.refs, func(node int32, row Row) error {
		return sink.AddNode(g.node(node, row))
	})
	if err != nil {
		return err
	}
	return g.eachNode(ctx, "graph/edges", g.Scope, g.Directory.refs, func(from int32, row Row) error {
		edges, err := g.edges(from, row.list(1))
		for i := 0; err == nil && i < len(edges); i++ {
			err = sink.AddEdge(edges[i])
		}
		return err
	})
}

// Nodes returns these nodes with their labels and properties, in the same order.
func (g Graph) Nodes(ctx context.Context, numbers []int32) ([]graph.Node, error) {
	nodes := make([]graph.Node, 0, len(numbers))
	err := g.eachNode(ctx, "graph/nodes", g.Scope, g.Directory.refsOf(numbers), func(node int32, row Row) error {
		nodes = append(nodes, g.node(node, row))
		return nil
	})
	return nodes, err
}

// Arcs returns the ends of the edges of these types, sorted, with parallel edges
// repeated. The types must be the graph's own; none gives no arcs.
func (g Graph) Arcs(ctx context.Context, types []string) ([]graph.Arc, error) {
	if len(types) == 0 {
		return nil, nil
	}
	var arcs []graph.Arc
	err := g.eachNode(ctx, "graph/arcs", typedScope{g.Scope, g.Scope.Types(types...)}, g.Directory.refs, func(from int32, row Row) error {
		children, err := g.Directory.numbersOf(row.list(1))
		slices.Sort(children)
		for _, to := range children {
			arcs = append(arcs, graph.Arc{From: from, To: to})
		}
		return err
	})
	return arcs, err
}

// typedScope is the data of a template that follows some of a graph's edge types.
type typedScope struct {
	Scope
	// Edge is the types, as ":A|B".
	Edge string
}

// eachNode runs a template that gives one row for each of $refs, in order and with the
// ref first. A missing row means that its node was deleted, and is ErrChanged.
func (g Graph) eachNode(ctx context.Context, template string, data any, refs []int64, each func(int32, Row) error) error {
	done := 0
	for batch := range slices.Chunk(refs, nodesPerRead) {
		want := done + len(batch)
		err := g.Runner.Run(ctx, render(template, data, Params{"generation": g.Scope.Generation, "refs": batch}), func(row Row) error {
			if row.integer(0) != refs[done] {
				return ErrChanged
			}
			done++
			return each(g.Directory.numbers[row.integer(0)], row)
		})
		if err != nil {
			return err
		}
		if done != want {
			return ErrChanged
		}
		trace.Advance(ctx, int64(done), int64(len(refs)))
	}
	return nil
}

// node reads a row of the template graph/nodes.
func (g Graph) node(number int32, row Row) graph.Node {
	node := graph.Node{ID: g.Directory.Names[number], Labels: userLabels(g.Scope, row[1]), Properties: userProperties(g.Scope, row[2])}
	slices.Sort(node.Labels)
	return node
}

// edges reads the list in a row of the template graph/edges, and sorts it.
func (g Graph) edges(from int32, rows []any) ([]graph.Edge, error) {
	edges := make([]graph.Edge, len(rows))
	for i, item := range rows {
		row := Row(as[[]any](item))
		to, err := g.Directory.number(row[0])
		if err != nil {
			return nil, err
		}
		edgeType, _ := g.Scope.UserName(row.text(1))
		edges[i] = graph.Edge{From: from, To: to, Type: edgeType, Properties: userProperties(g.Scope, row[2])}
	}
	slices.SortFunc(edges, func(a, b graph.Edge) int {
		if order := cmp.Or(cmp.Compare(a.To, b.To), cmp.Compare(a.Type, b.Type)); order != 0 {
			return order
		}
		return cmp.Compare(fmt.Sprintf("%#v", a.Properties), fmt.Sprintf("%#v", b.Properties))
	})
	return edges, nil
}

package cypher

import (
	"context"
	"maps"
	"slices"
	"strings"

	"collider/internal/graph"
)

// The edge types of a materialized d-collision graph. An undirected edge is
// stored once, the way that its original points.
const (
	DirectedEdge   = "DSEP_DIRECTED"
	UndirectedEdge = "DSEP_UNDIRECTED"
)

// BrowserNodes is the most nodes that Neo4j Browser draws.
const BrowserNodes = 300

// nodesPerCopy bounds a transaction on a Copy. It is not tuned.
const nodesPerCopy = 4000

// Copy is a copy of a graph's nodes, on which the d-collision graph is written.
// As a Graph it numbers nodes like the original, and then the hidden causes,
// whose ids are empty.
type Copy struct {
	Graph
	DB *DB
	// Class is that of the original. For a PDAG or PAG, Generate takes the stored directions for those of a member.
	Class    graph.Class
	original Graph
	// hidden says that the copy has a node for each hidden common cause.
	hidden bool
}

// CopyNodes copies the nodes of g into a leased generation and, if hidden is set,
// adds one for each hidden common cause.
func (db *DB) CopyNodes(ctx context.Context, g Graph, generation int64, hidden bool) (*Copy, error) {
	c := &Copy{Graph: Graph{Runner: db, Scope: Scope{Generation: generation}}, DB: db, original: g, hidden: hidden}
	refs, err := c.write(ctx, "materialize/nodes", g.Scope, len(g.Directory.refs), nil, func(v int) any {
		return []any{g.Directory.refs[v], g.Directory.Names[v]}
	})
	if err != nil {
		return nil, err
	}
	if len(refs) != len(g.Directory.refs) {
		return nil, ErrChanged
	}
	if hidden {
		causes, err := c.write(ctx, "materialize/hidden", g.Scope, len(refs), nil, func(v int) any { return g.Directory.refs[v] })
		if err != nil {
			return nil, err
		}
		refs = append(refs, causes...)
	}
	names := append(slices.Clone(g.Directory.Names), make([]string, len(refs)-len(g.Directory.Names))...)
	c.Directory = newDirectory(names, refs)
	return c, nil
}

// Generate writes the edges of the d-collision graph, given the directed types
// and Z with its ancestors, and returns the unconditioned colliders.
func (c *Copy) Generate(ctx context.Context, types []string, z []int32, ancestors graph.Set) (graph.Set, error) {
	original := c.original.Directory
	data := typedScope{c.original.Scope, c.original.Scope.AnyOf(types)}
	marks := Params{}
	for _, edgeType := range types {
		if mark := c.Class.MarkOf(edgeType); mark != graph.Arrow && c.Class != graph.Undirected {
			marks[edgeType] = mark.String()
		}
	}
	params := Params{"z": original.refsOf(z), "hidden": c.hidden, "marks": marks, "undirected": c.Class == graph.Undirected}
	refs, err := c.write(ctx, "materialize/edges", data, len(original.refs), params, func(v int) any {
		return []any{original.refs[v], c.Directory.refs[v], ancestors.Has(int32(v))}
	})
	colliders := graph.NewSet(len(c.Directory.refs))
	for _, ref := range refs {
		colliders.Add(original.numbers[ref])
	}
	return colliders, err
}

// Label gives nodes their role, as their only label.
func (c *Copy) Label(ctx context.Context, role string, nodes []int32) error {
	_, err := c.write(ctx, "materialize/label", nil, len(nodes), Params{"role": role}, func(i int) any {
		return []any{c.Directory.refs[nodes[i]], c.Directory.Names[nodes[i]]}
	})
	return err
}

// BrowserQuery returns the query that draws the copy in Neo4j Browser.
func (c *Copy) BrowserQuery() string {
	data := map[string]int64{"Generation": c.Scope.Generation, "Limit": BrowserNodes}
	return strings.TrimSpace(render("materialize/show", data, nil).Text)
}

// write runs a template over count items, which item makes one by one.
func (c *Copy) write(ctx context.Context, template string, data any, count int, params Params, item func(int) any) ([]int64, error) {
	return c.DB.writeToCopy(ctx, c.Scope.Generation, render(template, data, params), count, nodesPerCopy, item)
}

// writeToCopy runs a statement on a copy's generation, which it passes as $copy. It passes
// count items as $nodes, a batch to a transaction, and joins the lists of integers that come back.
func (db *DB) writeToCopy(ctx context.Context, generation int64, s Statement, count, batchSize int, item func(int) any) ([]int64, error) {
	var results []int64
	for first := 0; first < count; first += batchSize {
		batch := make([]any, min(batchSize, count-first))
		for i := range batch {
			batch[i] = item(first + i)
		}
		params := Params{"copy": generation, "nodes": batch}
		maps.Copy(params, s.Params)
		row, err := db.writeOne(ctx, Statement{Name: s.Name, Text: s.Text, Params: params})
		if err != nil {
			return nil, err
		}
		if row != nil {
			results = append(results, listOf[int64](row[0])...)
		}
	}
	return results, nil
}

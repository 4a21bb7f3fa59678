package cypher

import (
	"context"

	"collider/internal/graph"
)

// Direction says which way a Walk follows edges.
type Direction struct {
	Left, Right string
}

// The directions of a Walk.
var (
	Along   = Direction{"-", "->"}
	Against = Direction{"<-", "-"}
	Either  = Direction{"-", "-"}
)

// Walk is a way to follow the edges of a graph. Its methods run one read-only
// statement each.
type Walk struct {
	Graph     Graph
	Direction Direction
	// Types are the edge types to follow: at least one, and the graph's own.
	Types []string
	// Conditioned are nodes whose outgoing arrows are not followed, either way.
	Conditioned []int32
}

// Reach returns the sources and all that they reach through open nodes. It costs
// one search per source, none of which enters another source. With a limit above
// 0 it gives up after that many visits, and returns what it found as not whole.
func (w Walk) Reach(ctx context.Context, sources []int32, open graph.Set, limit int) (nodes []int32, whole bool, err error) {
	size := len(w.Graph.Directory.Names)
	open = open.Without(graph.NewSet(size, sources...))
	listed, listsOpen := open.Members(), true
	if len(listed) > size/2 {
		listed, listsOpen = open.Complement(size), false
	}
	nodes, row, err := w.run(ctx, "dsep/reach", sources, limit, Params{"nodes": w.Graph.Directory.refsOf(listed), "open": listsOpen})
	return nodes, err == nil && row.flag(1), err
}

// Step returns the nodes one edge from the sources, at the cost of the sources' edges.
func (w Walk) Step(ctx context.Context, sources []int32) ([]int32, error) {
	nodes, _, err := w.run(ctx, "dsep/step", sources, 0, Params{})
	return nodes, err
}

// StepInto returns the candidates that are one edge from the sources, at no more
// than the cost of the candidates' edges.
func (w Walk) StepInto(ctx context.Context, sources, candidates []int32) ([]int32, error) {
	nodes, _, err := w.run(ctx, "dsep/step_into", sources, 0, Params{"candidates": w.Graph.Directory.refsOf(candidates)})
	return nodes, err
}

// run returns the nodes in the first column of a template's only row.
func (w Walk) run(ctx context.Context, template string, sources []int32, limit int, params Params) ([]int32, Row, error) {
	scope, directory := w.Graph.Scope, w.Graph.Directory
	data := struct {
		typed
		Direction
		Conditioned, Limited bool
	}{typed{scope, scope.Types(w.Types...)}, w.Direction, len(w.Conditioned) > 0, limit > 0}
	params["sources"], params["z"], params["limit"] = directory.refsOf(sources), directory.refsOf(w.Conditioned), limit
	row, err := one(ctx, w.Graph.Runner, render(template, data, params))
	if err != nil {
		return nil, nil, err
	}
	nodes := make([]int32, len(row.list(0)))
	for i, ref := range row.list(0) {
		if nodes[i], err = directory.number(ref); err != nil {
			return nil, nil, err
		}
	}
	return nodes, row, nil
}

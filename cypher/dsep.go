package cypher

import (
	"context"

	"collider/internal/graph"
)

// Direction says which way a search follows edges.
type Direction struct {
	Left, Right string
}

// The directions of a search.
var (
	Along   = Direction{"-", "->"}
	Against = Direction{"<-", "-"}
	Either  = Direction{"-", "-"}
)

// search is the data of the templates that walk a graph.
type search struct {
	typed
	Direction
}

// Reach returns the sources and all that they reach over edges of these types,
// without entering a node of seen. It costs one search per source.
func (g Graph) Reach(ctx context.Context, direction Direction, types []string, sources []int32, seen graph.Set) ([]int32, error) {
	if len(types) == 0 {
		return sources, nil
	}
	return g.search(ctx, "dsep/reach", direction, types, sources, Params{"seen": g.Directory.refsOf(seen.Members())})
}

// Mark is Reach in both directions, inside open, and over no edge that leaves z.
func (g Graph) Mark(ctx context.Context, types []string, sources, open, z []int32) ([]int32, error) {
	if len(types) == 0 {
		return sources, nil
	}
	return g.search(ctx, "dsep/mark", Either, types, sources, Params{"open": g.Directory.refsOf(open), "z": g.Directory.refsOf(z)})
}

// Neighbours returns the nodes one edge from the sources.
func (g Graph) Neighbours(ctx context.Context, direction Direction, types []string, sources []int32) ([]int32, error) {
	if len(types) == 0 {
		return nil, nil
	}
	return g.search(ctx, "dsep/neighbours", direction, types, sources, Params{})
}

func (g Graph) search(ctx context.Context, template string, direction Direction, types []string, sources []int32, params Params) ([]int32, error) {
	params["sources"] = g.Directory.refsOf(sources)
	row, err := one(ctx, g.Runner, render(template, search{typed{g.Scope, g.Scope.Types(types...)}, direction}, params))
	if err != nil {
		return nil, err
	}
	nodes := make([]int32, len(row.list(0)))
	for i, ref := range row.list(0) {
		if nodes[i], err = g.Directory.number(ref); err != nil {
			return nil, err
		}
	}
	return nodes, nil
}

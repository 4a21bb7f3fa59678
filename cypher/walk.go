package cypher

import (
	"context"
	"fmt"

	"collider/internal/base/cache"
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

// levelsPerStatement is the most levels that Levels expands.
const levelsPerStatement = 8

// Reach returns the sources and all that they reach through open nodes, at the
// cost of one search for each source.
func (w Walk) Reach(ctx context.Context, sources []int32, open graph.Set) ([]int32, error) {
	listed, isOpen := w.list(open, false)
	nodes, _, err := w.run(ctx, "dsep/reach", false, sources, listed, Params{"open": isOpen})
	return nodes, err
}

// Stride says how far Levels goes, and how it starts.
type Stride struct {
	// Inward finds the first level at the cost of the open nodes' edges at most,
	// and not the sources'.
	Inward bool
	// A level is expanded if it is smaller than Wide, or if Weight times its size
	// is less than what the levels before it leave of Unreached.
	Wide, Unreached int
	Weight          float64
}

// Levels takes a few steps from all the sources at once, through open nodes, and
// visits none twice. It returns the nodes that it has expanded, the sources
// aside, and those that it has only reached.
func (w Walk) Levels(ctx context.Context, sources []int32, open graph.Set, stride Stride) (expanded, frontier []int32, err error) {
	listed, isOpen := w.list(open, stride.Inward)
	params := Params{"open": isOpen, "wide": stride.Wide, "unreached": stride.Unreached, "weight": stride.Weight}
	found, row, err := w.run(ctx, "dsep/levels", stride.Inward, sources, listed, params)
	if err != nil {
		return nil, nil, err
	}
	last := row.integer(1)
	return found[:last], found[last:], nil
}

// Neighbours returns the nodes one edge from the sources.
func (w Walk) Neighbours(ctx context.Context, sources []int32) ([]int32, error) {
	nodes, _, err := w.run(ctx, "dsep/neighbours", false, sources, nil, Params{})
	return nodes, err
}

// list returns the open nodes, or the others where they are fewer and will do.
func (w Walk) list(open graph.Set, needOpen bool) (listed []int32, isOpen bool) {
	size := len(w.Graph.Directory.Names)
	if needOpen || open.Len() <= size/2 {
		return open.Members(), true
	}
	return open.Complement(size), false
}

// hashed pads a list with a ref that no node has, to the length from which Neo4j
// answers IN by a hash look-up and not by reading the list.
func hashed(refs []int64) []int64 {
	const worthHashing, hashedFrom = 8, 128
	for len(refs) >= worthHashing && len(refs) < hashedFrom {
		refs = append(refs, -1)
	}
	return refs
}

// walkTexts keeps the texts of walks, since filling in a template of several
// levels takes as long as a search of a small graph.
var walkTexts = cache.New(4 << 20)

func (w Walk) text(ctx context.Context, template string, inward bool) (string, error) {
	scope := w.Graph.Scope
	data := struct {
		typed
		Direction
		Conditioned, Inward bool
		Levels              int
	}{typed{scope, scope.Types(w.Types...)}, w.Direction, len(w.Conditioned) > 0, inward, levelsPerStatement}
	key := cache.Key{Item: fmt.Sprint(template, data.Direction, data.Conditioned, inward, data.Edge, " ", scope.Inside("n"))}
	return cache.Get(ctx, walkTexts, key, func() (string, int64, error) {
		text := render(template, data, nil).Text
		return text, int64(len(text)), nil
	})
}

// run returns the nodes in the first column of a template's only row.
func (w Walk) run(ctx context.Context, template string, inward bool, sources, listed []int32, params Params) ([]int32, Row, error) {
	directory := w.Graph.Directory
	// Neo4j plans a statement anew for each order of magnitude of a list parameter,
	// but does not look inside a map.
	params["refs"] = map[string]any{
		"sources": directory.refsOf(sources),
		"nodes":   hashed(directory.refsOf(listed)),
		"z":       hashed(directory.refsOf(w.Conditioned)),
	}
	text, err := w.text(ctx, template, inward)
	if err != nil {
		return nil, nil, err
	}
	row, err := one(ctx, w.Graph.Runner, Statement{Name: template, Text: text, Params: params})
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

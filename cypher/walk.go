package cypher

import (
	"context"
	"fmt"

	"collider/internal/base/cache"
	"collider/internal/graph"
)

// Direction says which way a Walk follows edges, as the Cypher on each side of an edge's brackets.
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
// statement each. Those that take a set of open nodes enter no other node.
type Walk struct {
	Graph     Graph
	Direction Direction
	// Types are the edge types to follow: at least one, and the graph's own.
	Types []string
	// Conditioned are nodes whose outgoing arrows are not followed, either way.
	Conditioned []int32
}

// levelsPerStatement is the most levels that Levels expands. More would save round
// trips, but each lengthens the text that Neo4j must plan. The number is a guess.
const levelsPerStatement = 8

// Reach returns the sources and all that they reach through open nodes, at the
// cost of one search for each source.
func (w Walk) Reach(ctx context.Context, sources []int32, open graph.Set) ([]int32, error) {
	nodes, _, err := w.run(ctx, "dsep/reach", false, sources, open, Params{})
	return nodes, err
}

// LevelOptions says how Levels finds its first level, and when it stops.
type LevelOptions struct {
	// Inward finds the first level bottom-up: each open node looks for an edge from a
	// source. That costs at most the open nodes' edges, rather than the sources'.
	Inward bool
	// A level is expanded if it has fewer than Wide nodes, or if Weight times its size
	// is less than Unreached minus the sizes of the levels before it.
	Wide, Unreached int
	Weight          float64
}

// Levels runs a few levels of one breadth-first search from all the sources, through
// open nodes. It returns the nodes that it has expanded, the sources aside, and those
// that it has only reached.
func (w Walk) Levels(ctx context.Context, sources []int32, open graph.Set, options LevelOptions) (expanded, frontier []int32, err error) {
	params := Params{"wide": options.Wide, "unreached": options.Unreached, "weight": options.Weight}
	found, row, err := w.run(ctx, "dsep/levels", options.Inward, sources, open, params)
	if err != nil {
		return nil, nil, err
	}
	expandedCount := row.integer(1)
	return found[:expandedCount], found[expandedCount:], nil
}

// Neighbours returns the nodes one edge from the sources.
func (w Walk) Neighbours(ctx context.Context, sources []int32) ([]int32, error) {
	nodes, _, err := w.run(ctx, "dsep/neighbours", false, sources, nil, Params{})
	return nodes, err
}

// run runs a template, and returns its only row and the nodes in that row's first column.
func (w Walk) run(ctx context.Context, template string, inward bool, sources []int32, open graph.Set, params Params) ([]int32, Row, error) {
	directory := w.Graph.Directory
	// The statement gets the shorter list: the open nodes, or all the others. Only a
	// bottom-up search needs the open ones.
	listsOpen := inward || open.Len() <= len(directory.Names)/2
	var listed []int32
	if listsOpen {
		listed = open.Members()
	} else {
		listed = open.Complement(len(directory.Names))
	}
	params["open"] = listsOpen
	// Neo4j plans a statement anew for each order of magnitude of a list parameter,
	// but does not look inside a map.
	params["refs"] = map[string]any{
		"sources": directory.refsOf(sources),
		"nodes":   padForHashing(directory.refsOf(listed)),
		"z":       padForHashing(directory.refsOf(w.Conditioned)),
	}
	text, err := w.text(ctx, template, inward)
	if err != nil {
		return nil, nil, err
	}
	row, err := lastRow(ctx, w.Graph.Runner, Statement{Name: template, Text: text, Params: params})
	if err != nil {
		return nil, nil, err
	}
	nodes, err := directory.numbersOf(row.list(0))
	return nodes, row, err
}

// padForHashing pads a list with a ref that no node has, to the length from which Neo4j
// answers IN by a hash look-up and not by reading the list. A very short list is left
// as it is; where "very short" ends is a guess.
func padForHashing(refs []int64) []int64 {
	const minWorthHashing, minHashedByNeo4j = 8, 128
	for len(refs) >= minWorthHashing && len(refs) < minHashedByNeo4j {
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
		typedScope
		Direction
		Conditioned, Inward bool
		Levels              int
	}{typedScope{scope, scope.Types(w.Types...)}, w.Direction, len(w.Conditioned) > 0, inward, levelsPerStatement}
	key := cache.Key{Item: fmt.Sprint(template, data.Direction, data.Conditioned, inward, data.Edge, " ", scope.Inside("n"))}
	return cache.Get(ctx, walkTexts, key, func() (string, int64, error) {
		text := render(template, data, nil).Text
		return text, int64(len(text)), nil
	})
}

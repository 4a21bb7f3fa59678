// Package similarity ranks nodes by RelSim and its peers (Chodpathumwan et al.,
// "Structurally Robust Similarity Search"). A query pushes one sparse row through
// the matrices of a pattern, so memory follows the edges and not the pairs.
package similarity

import (
	"context"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/base/settings"
	"collider/internal/base/trace"
	"collider/internal/graph"
	"collider/internal/similarity/pattern"
	"collider/internal/similarity/sparse"
)

// Limits bound the memory and the work of the measures.
type Limits struct {
	MaxProduct        settings.Bytes `name:"max-product-size" default:"64MiB" help:"Largest matrix of a sub-pattern that is kept multiplied out; a larger one is computed row by row."`
	ExactSimRankNodes int            `name:"exact-simrank-nodes" default:"1000" help:"SimRank is exact if the walk has at most this many nodes, and an estimate above."`
	ExactSimRankSteps int            `name:"exact-simrank-steps" default:"50000" help:"SimRank is exact if at most this many pairs of nodes are one step apart, and an estimate above."`
	SimRankSamples    int            `name:"simrank-samples" default:"200000" help:"Pairs of walks in an estimate of SimRank; four times as many halve its error."`
}

// Graph is one version of a graph.
type Graph struct {
	Nodes int
	// Types lists the edge types that have an edge.
	Types []string
	// Arcs reads the edges of these types. It is called only for what Cache lacks.
	Arcs func(ctx context.Context, types []string) ([]graph.Arc, error)
	// Cache returns the value kept under item for this version, or else builds it.
	Cache func(ctx context.Context, item string, build func() (value any, bytes int64, err error)) (any, error)
}

// index builds the matrices of one query, or finds them in the cache.
type index struct {
	Graph
	limits Limits
	space  *sparse.Space
	// edges holds the query's edge types, which the cache may be too small to keep.
	edges map[string]sparse.Matrix
}

func newIndex(ctx context.Context, g Graph, limits Limits) (*index, error) {
	x := &index{Graph: g, limits: limits}
	var err error
	x.space, err = cached(ctx, x, "space", func() (*sparse.Space, int64, error) { return sparse.NewSpace(g.Nodes), 0, nil })
	return x, err
}

// entryBytes is charged for every cached value, so that many small ones cannot
// grow without bound.
const entryBytes = 512

func cached[T any](ctx context.Context, x *index, item string, build func() (T, int64, error)) (T, error) {
	found, err := x.Cache(ctx, "similarity "+item, func() (any, int64, error) {
		value, bytes, err := build()
		return &value, bytes + entryBytes + int64(len(item)), err
	})
	if err != nil {
		return *new(T), err
	}
	return *found.(*T), nil
}

// matrix returns a cached matrix, which is nil if build gave nil.
func (x *index) matrix(ctx context.Context, item string, build func() (sparse.Matrix, error)) (sparse.Matrix, error) {
	return cached(ctx, x, item, func() (sparse.Matrix, int64, error) {
		m, err := build()
		if m == nil || err != nil {
			return nil, 0, err
		}
		return m, sparse.Bytes(m), nil
	})
}

// load reads the edge types of a pattern, or with no pattern every edge in both
// directions, under the empty type.
func (x *index) load(ctx context.Context, p *pattern.Pattern) error {
	defer trace.Phase(ctx, "load")()
	if p == nil {
		return x.loadType(ctx, "", x.Types)
	}
	steps := p.Steps()
	for _, step := range steps {
		if !slices.Contains(x.Types, step.Type) {
			return UnknownType(fault.InvalidPattern, step.Type, x.Types).At("", step.Line, step.Column)
		}
	}
	for _, step := range steps {
		if err := x.loadType(ctx, step.Type, []string{step.Type}); err != nil {
			return err
		}
	}
	return nil
}

func (x *index) loadType(ctx context.Context, name string, types []string) (err error) {
	if x.edges == nil {
		x.edges = map[string]sparse.Matrix{}
	}
	if x.edges[name] != nil {
		return nil
	}
	x.edges[name], err = x.matrix(ctx, "edges "+name, func() (sparse.Matrix, error) {
		arcs, err := x.Arcs(ctx, types)
		if name == "" {
			arcs = slices.Clip(arcs)
			for _, arc := range arcs {
				arcs = append(arcs, graph.Arc{From: arc.To, To: arc.From})
			}
		}
		return x.space.FromArcs(arcs), err
	})
	return err
}

// step returns the matrix of a step whose type is loaded.
func (x *index) step(step *pattern.Pattern) sparse.Matrix {
	if step.Reversed {
		return x.edges[step.Type].Transpose()
	}
	return x.edges[step.Type]
}

// UnknownType reports an edge type that a graph lacks, with the nearest it has.
func UnknownType(code fault.Code, name string, types []string) *fault.Error {
	err := fault.New(code, "the graph has no edge of type %q", name).Suggest(name, slices.Values(types))
	if err.Suggestion == "" && len(types) > 0 {
		err.Detail += "; it has " + fault.List(types)
	}
	return err
}

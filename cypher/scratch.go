package cypher

import (
	"context"
	"maps"
	"slices"

	"collider/internal/graph"
)

// itemsPerScratchStep bounds a transaction on a scratch copy.
const itemsPerScratchStep = 2000

// Scratch is a bare copy of a DAG, on which the baselines of the d-separation
// paper write their marks. It serves one question at a time.
type Scratch struct {
	db         *DB
	generation int64
	refs       []any
}

// NewScratch writes the nodes 0 to nodes-1 and their arcs into a leased generation.
func (db *DB) NewScratch(ctx context.Context, generation int64, nodes int, arcs []graph.Arc) (s *Scratch, err error) {
	s = &Scratch{db: db, generation: generation}
	numbers, ends := make([]any, nodes), make([]any, len(arcs))
	for v := range numbers {
		numbers[v] = v
	}
	if s.refs, err = s.step(ctx, "baseline/nodes", numbers, nil); err != nil {
		return nil, err
	}
	for i, arc := range arcs {
		ends[i] = []any{s.refs[arc.From], s.refs[arc.To]}
	}
	_, err = s.step(ctx, "baseline/edges", ends, nil)
	return s, err
}

// Condition marks z and its ancestors.
func (s *Scratch) Condition(ctx context.Context, z []int32) error {
	if err := s.mark(ctx, "_ColliderZ", z); err != nil || len(z) == 0 {
		return err
	}
	_, err := s.step(ctx, "baseline/ancestors", s.refs, nil)
	return err
}

// Generate writes the d-collision graph, after Condition.
func (s *Scratch) Generate(ctx context.Context) error {
	_, err := s.step(ctx, "baseline/generate", s.refs, nil)
	return err
}

// Unreached returns the nodes outside Z that no unhindered path joins to x,
// after Generate.
func (s *Scratch) Unreached(ctx context.Context, x []int32) ([]int32, error) {
	if err := s.mark(ctx, "_ColliderX", x); err != nil {
		return nil, err
	}
	if _, err := s.step(ctx, "baseline/rise", s.refs, nil); err != nil {
		return nil, err
	}
	return s.pick(ctx, "baseline/fall")
}

// Blocked returns the nodes outside x and Z that have only blocked paths to x,
// after Condition. It lists paths, and so takes exponential time.
func (s *Scratch) Blocked(ctx context.Context, x []int32) ([]int32, error) {
	if err := s.mark(ctx, "_ColliderX", x); err != nil {
		return nil, err
	}
	return s.pick(ctx, "baseline/paths")
}

// Reset makes the copy ready for another question.
func (s *Scratch) Reset(ctx context.Context) error {
	_, err := s.step(ctx, "baseline/reset", s.refs, nil)
	return err
}

func (s *Scratch) mark(ctx context.Context, label string, nodes []int32) error {
	refs := make([]any, len(nodes))
	for i, v := range nodes {
		refs[i] = s.refs[v]
	}
	_, err := s.step(ctx, "baseline/question", refs, Params{"mark": label})
	return err
}

// pick returns, rising, the nodes whose numbers a template gives.
func (s *Scratch) pick(ctx context.Context, template string) ([]int32, error) {
	numbers, err := s.step(ctx, template, s.refs, nil)
	nodes := make([]int32, len(numbers))
	for i, number := range numbers {
		nodes[i] = int32(as[int64](number))
	}
	slices.Sort(nodes)
	return nodes, err
}

// step runs a template over the items, in parts, and joins the lists that it returns.
func (s *Scratch) step(ctx context.Context, template string, items []any, more Params) (list []any, err error) {
	for part := range slices.Chunk(items, itemsPerScratchStep) {
		params := Params{"copy": s.generation, "nodes": part}
		maps.Copy(params, more)
		row, err := s.db.writeOne(ctx, render(template, nil, params))
		if err != nil {
			return nil, err
		}
		if row != nil {
			list = append(list, row.list(0)...)
		}
	}
	return list, nil
}

package cypher

import (
	"context"
	"slices"

	"collider/internal/base/lists"
	"collider/internal/graph"
)

// itemsPerScratchStep bounds a transaction on a scratch copy. It is not tuned.
const itemsPerScratchStep = 2000

// Scratch is a bare copy of a DAG, on which the baselines of the d-separation
// paper write their marks. It serves one question at a time.
type Scratch struct {
	db         *DB
	generation int64
	refs       []int64
}

// NewScratch writes the nodes 0 to nodes-1 and their arcs into a leased generation.
func (db *DB) NewScratch(ctx context.Context, generation int64, nodes int, arcs []graph.Arc) (s *Scratch, err error) {
	s = &Scratch{db: db, generation: generation}
	s.refs, err = s.write(ctx, "baseline/nodes", nil, nodes, func(node int) any { return node })
	if err != nil {
		return nil, err
	}
	_, err = s.write(ctx, "baseline/edges", nil, len(arcs), func(i int) any { return []any{s.refs[arcs[i].From], s.refs[arcs[i].To]} })
	return s, err
}

// Condition marks z and its ancestors.
func (s *Scratch) Condition(ctx context.Context, z []int32) error {
	if err := s.mark(ctx, "_ColliderZ", z); err != nil || len(z) == 0 {
		return err
	}
	_, err := s.onAllNodes(ctx, "baseline/ancestors")
	return err
}

// Generate writes the d-collision graph, after Condition.
func (s *Scratch) Generate(ctx context.Context) error {
	_, err := s.onAllNodes(ctx, "baseline/generate")
	return err
}

// Unreached returns the nodes outside Z that no unhindered path joins to x,
// after Generate.
func (s *Scratch) Unreached(ctx context.Context, x []int32) ([]int32, error) {
	if err := s.mark(ctx, "_ColliderX", x); err != nil {
		return nil, err
	}
	if _, err := s.onAllNodes(ctx, "baseline/rise"); err != nil {
		return nil, err
	}
	return s.onAllNodes(ctx, "baseline/fall")
}

// Blocked returns the nodes outside x and Z that have only blocked paths to x,
// after Condition. It lists paths, and so takes exponential time.
func (s *Scratch) Blocked(ctx context.Context, x []int32) ([]int32, error) {
	if err := s.mark(ctx, "_ColliderX", x); err != nil {
		return nil, err
	}
	return s.onAllNodes(ctx, "baseline/paths")
}

// Reset makes the copy ready for another question.
func (s *Scratch) Reset(ctx context.Context) error {
	_, err := s.onAllNodes(ctx, "baseline/reset")
	return err
}

func (s *Scratch) mark(ctx context.Context, label string, nodes []int32) error {
	_, err := s.write(ctx, "baseline/question", Params{"mark": label}, len(nodes), func(i int) any { return s.refs[nodes[i]] })
	return err
}

// onAllNodes runs a template on every node, and returns the nodes that it lists, in ascending order.
func (s *Scratch) onAllNodes(ctx context.Context, template string) ([]int32, error) {
	numbers, err := s.write(ctx, template, nil, len(s.refs), func(node int) any { return s.refs[node] })
	slices.Sort(numbers)
	return lists.Map(numbers, func(number int64) int32 { return int32(number) }), err
}

func (s *Scratch) write(ctx context.Context, template string, params Params, count int, item func(int) any) ([]int64, error) {
	return s.db.writeToCopy(ctx, s.generation, render(template, nil, params), count, itemsPerScratchStep, item)
}

package chase

import (
	"slices"

	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/distance"
)

type indexKey struct {
	label, operand, distance string
	threshold                float64
}

// index finds the nodes of one label by an operand: by its hash, or through near
// if that is set.
type index struct {
	label   string
	operand rules.Operand
	nodes   map[string][]int32
	near    *nearIndex
}

// candidates returns the nodes that may meet the index's constraint against a value.
func (x *index) candidates(value any) []int32 {
	if x.near != nil {
		return x.near.candidates(value)
	}
	return x.nodes[string(graph.AppendKey(nil, value))]
}

// prepareIndex indexes the left operand of a constraint. It must come before any
// addition, or a rollback would miss the index.
func (s *store) prepareIndex(label string, c rules.Constraint) *index {
	c.Left.Var = "n"
	key := indexKey{label, c.Left.String(), c.Distance, c.Threshold}
	if s.indexes[key] == nil {
		x := &index{label: label, operand: c.Left, nodes: map[string][]int32{}}
		if c.Distance != "" {
			x.near = &nearIndex{measure: distance.Measures[c.Distance], threshold: c.Threshold}
		}
		for _, node := range s.labelled[label] {
			s.enter(x, node)
			s.trail = s.trail[:0]
		}
		s.indexes[key] = x
		s.settle()
	}
	return s.indexes[key]
}

func (s *store) enter(x *index, node int32) {
	value := x.operand.Apply(s.Nodes[node].Properties[x.operand.Property])
	if value == nil {
		return
	}
	if x.near == nil {
		s.push(x.nodes, string(graph.AppendKey(nil, value)), node)
	} else if prepared := x.near.measure.Prepare(value); prepared != nil {
		grow(s, func() *[]int32 { return &x.near.nodes }, node)
		grow(s, func() *[]distance.Prepared { return &x.near.values }, prepared)
	}
}

// smallestRun is the number of values below which comparing each beats a filter.
const smallestRun = 16

// nearIndex finds the nodes whose value may be within a threshold of a probe. A
// distance's filter cannot grow, so there is one for each of some runs of the
// values, whose lengths at least double (Bentley and Saxe, "Decomposable searching
// problems I", 1980): a probe asks O(log n) filters.
type nearIndex struct {
	measure   *distance.Measure
	threshold float64

	nodes  []int32
	values []distance.Prepared
	// The values from position settled on may still be rolled back, so no run has them.
	settled int
	runs    []run
}

type run struct {
	start, end int
	filter     distance.Filter
}

// candidates returns the nodes in the order in which they were entered.
func (x *nearIndex) candidates(value any) []int32 {
	probe := x.measure.Prepare(value)
	if probe == nil {
		return nil
	}
	covered := x.cover()
	var found []int32
	for _, r := range x.runs {
		first := len(found)
		found = r.filter(found, probe)
		slices.Sort(found[first:])
		for i := first; i < len(found); i++ {
			found[i] = x.nodes[r.start+int(found[i])]
		}
	}
	return append(found, x.nodes[covered:]...)
}

// cover makes a run of the settled values that have none, if they are enough, and
// returns how many values the runs have.
func (x *nearIndex) cover() int {
	start := 0
	if len(x.runs) > 0 {
		start = x.runs[len(x.runs)-1].end
	}
	if x.settled-start < smallestRun {
		return start
	}
	for last := len(x.runs) - 1; last >= 0 && start-x.runs[last].start < 2*(x.settled-start); last-- {
		start, x.runs = x.runs[last].start, x.runs[:last]
	}
	x.runs = append(x.runs, run{start, x.settled, x.measure.Index(x.values[start:x.settled], x.threshold)})
	return x.settled
}

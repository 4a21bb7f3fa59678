package chase

import (
	"slices"

	"collider/internal/rules/distance"
)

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

package chase

import (
	"slices"

	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/distance"
)

// indexKey lets the constraints of all rules share their indexes.
type indexKey struct {
	label, operand, distance string
	threshold                float64
}

// index finds the nodes of one label by the value of an operand. It uses near for a
// distance, and the hash table for an equality.
type index struct {
	label   string
	operand rules.Operand
	hashed  map[string][]int32
	near    *nearIndex
}

// candidates returns the nodes that may meet the index's constraint against a value.
func (x *index) candidates(value any) []int32 {
	if x.near != nil {
		return x.near.candidates(value)
	}
	return x.hashed[string(graph.AppendKey(nil, value))]
}

// indexFor returns the index on the left operand of a constraint, and builds it if
// need be. The store must have no uncommitted additions, because a rollback could
// not take them out of a new index.
func (s *store) indexFor(label string, c rules.Constraint) *index {
	c.Left.Var = "n" // The key must not depend on the name of the variable.
	key := indexKey{label, c.Left.String(), c.Distance, c.Threshold}
	if s.indexes[key] == nil {
		x := &index{label: label, operand: c.Left, hashed: map[string][]int32{}}
		if c.Distance != "" {
			x.near = &nearIndex{measure: distance.Measures[c.Distance], threshold: c.Threshold}
		}
		for _, node := range s.labelled[label] {
			s.addToIndex(x, node)
			s.undoLog = s.undoLog[:0]
		}
		s.indexes[key] = x
		s.commit()
	}
	return s.indexes[key]
}

// addToIndex leaves out a node whose value is missing, or has no such distance.
func (s *store) addToIndex(x *index, node int32) {
	value := x.operand.Apply(s.Nodes[node].Properties[x.operand.Property])
	if value == nil {
		return
	}
	if x.near == nil {
		s.appendAt(x.hashed, string(graph.AppendKey(nil, value)), node)
	} else if prepared := x.near.measure.Prepare(value); prepared != nil {
		appendTo(s, func() *[]int32 { return &x.near.nodes }, node)
		appendTo(s, func() *[]distance.Prepared { return &x.near.values }, prepared)
	}
}

// minBlock is the fewest values for which a filter is built; fewer are compared one
// by one. It is a guess, and has not been measured.
const minBlock = 16

// nearIndex finds the nodes whose value may be within a threshold of a probe. A
// distance's filter cannot take more values once it is built, so the values are cut
// into blocks with a filter each. Every block is at least twice as long as the next,
// so a probe asks O(log n) filters (the logarithmic method of Bentley and Saxe,
// "Decomposable searching problems I", 1980).
type nearIndex struct {
	measure   *distance.Measure
	threshold float64

	nodes  []int32
	values []distance.Prepared
	// The blocks hold values[:covered]. They never reach past values[:committed],
	// because the values after those may still be rolled back.
	blocks             []block
	covered, committed int
}

// block is a filter over the values from start up to the next block.
type block struct {
	start  int
	filter distance.Filter
}

// candidates returns the nodes in the order in which they were added.
func (x *nearIndex) candidates(value any) []int32 {
	probe := x.measure.Prepare(value)
	if probe == nil {
		return nil
	}
	if x.committed-x.covered >= minBlock {
		x.addBlock()
	}
	var found []int32
	for _, b := range x.blocks {
		first := len(found)
		found = b.filter(found, probe)
		slices.Sort(found[first:])
		for i := first; i < len(found); i++ {
			found[i] = x.nodes[b.start+int(found[i])]
		}
	}
	return append(found, x.nodes[x.covered:]...)
}

// addBlock makes a block of the committed values that are in none. It absorbs each
// block before it that is less than twice its length.
func (x *nearIndex) addBlock() {
	start, kept := x.covered, len(x.blocks)
	for kept > 0 && start-x.blocks[kept-1].start < 2*(x.committed-start) {
		kept--
		start = x.blocks[kept].start
	}
	x.blocks = append(x.blocks[:kept], block{start, x.measure.Index(x.values[start:x.committed], x.threshold)})
	x.covered = x.committed
}

package mining

import (
	"context"
	"encoding/binary"
	"errors"
	"slices"

	"collider/internal/graph"
)

var errTooManyPremiseSets = errors.New("too many sets of premises")

// premiseSet is a set of premises. Premises and conclusions are items, numbered from 0.
type premiseSet struct {
	// members is in rising order.
	members []int32
	// concluded has the items that these members, or some of them, are known to lead
	// to, so that no rule from here to one is minimal. certain has those that
	// follow without exception, and so would add nothing as premises.
	concluded, certain graph.Set
}

// conclude records that the members lead to an item.
func (p *premiseSet) conclude(item int32, exceptions int64) {
	p.concluded.Add(item)
	if exceptions == 0 {
		p.certain.Add(item)
	}
}

// visitPremiseSets visits the sets of up to MaxPremises of the premises, which are in rising
// order, level by level as in TANE (Huhtala et al., 1999). It visits a set only
// if visit returned true for all its subsets, and no member is certain from the others.
func (m *miner) visitPremiseSets(ctx context.Context, items int, premises []int32, visit func(*premiseSet) bool) error {
	level := []*premiseSet{{concluded: graph.NewSet(items), certain: graph.NewSet(items)}}
	for size := 0; len(level) > 0; size++ {
		level = slices.DeleteFunc(level, func(set *premiseSet) bool { return ctx.Err() != nil || !visit(set) })
		if size == m.MaxPremises {
			break
		}
		known := make(map[string]*premiseSet, len(level))
		for _, set := range level {
			known[string(appendMembers(nil, set.members, -1))] = set
		}
		var next []*premiseSet
		for _, set := range level {
			for _, premise := range premises {
				if size > 0 && premise <= set.members[size-1] {
					continue
				}
				if larger := set.extended(premise, known); larger != nil {
					next = append(next, larger)
				}
			}
			if len(next) > m.limits.MaxPremiseSets {
				return errTooManyPremiseSets
			}
		}
		level = next
	}
	return ctx.Err()
}

// extended returns the set with one more member, or nil if that is not worth a visit.
func (p *premiseSet) extended(member int32, level map[string]*premiseSet) *premiseSet {
	members := append(slices.Clip(p.members), member)
	subsets := make([]*premiseSet, 0, 8)
	for _, omitted := range members {
		subset := level[string(appendMembers(make([]byte, 0, 32), members, omitted))]
		if subset == nil || subset.certain.Has(omitted) {
			return nil
		}
		subsets = append(subsets, subset)
	}
	larger := &premiseSet{members, make(graph.Set, len(p.concluded)), make(graph.Set, len(p.concluded))}
	for _, subset := range subsets {
		for i := range subset.concluded {
			larger.concluded[i] |= subset.concluded[i]
			larger.certain[i] |= subset.certain[i]
		}
	}
	larger.concluded.Add(members...)
	return larger
}

// appendMembers appends a key for the members, less the one given as except.
func appendMembers(key []byte, members []int32, except int32) []byte {
	for _, member := range members {
		if member != except {
			key = binary.AppendUvarint(key, uint64(member))
		}
	}
	return key
}

// leaveOneOut returns the lists that lack one of the members.
func leaveOneOut(members []int32) [][]int32 {
	subsets := make([][]int32, len(members))
	for i := range members {
		subsets[i] = slices.Delete(slices.Clone(members), i, i+1)
	}
	return subsets
}

package graph

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestSetAgreesWithLists(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		nodes := rapid.IntRange(1, 200).Draw(t, "nodes")
		some := rapid.SliceOf(rapid.Int32Range(0, int32(nodes)-1))
		listA, listB := some.Draw(t, "a"), some.Draw(t, "b")
		where := func(keep func(inA, inB bool) bool) (kept []int32) {
			for v := range int32(nodes) {
				if keep(slices.Contains(listA, v), slices.Contains(listB, v)) {
					kept = append(kept, v)
				}
			}
			return kept
		}
		a, b, removed := NewSet(nodes, listA...), NewSet(nodes, listB...), NewSet(nodes, listA...)
		removed.Remove(listB...)
		for name, check := range map[string][2][]int32{
			"FullSet":    {FullSet(nodes).Members(), where(func(_, _ bool) bool { return true })},
			"With":       {a.With(b).Members(), where(func(a, b bool) bool { return a || b })},
			"Without":    {a.Without(b).Members(), where(func(a, b bool) bool { return a && !b })},
			"Remove":     {removed.Members(), where(func(a, b bool) bool { return a && !b })},
			"Absent":     {b.Absent(a.Members()), where(func(a, b bool) bool { return a && !b })},
			"Larger set": {NewSet(nodes+100, append(listA, int32(nodes))...).Complement(nodes), a.Complement(nodes)},
			"Complement": {a.Complement(nodes), where(func(a, _ bool) bool { return !a })},
		} {
			if !slices.Equal(check[0], check[1]) {
				t.Errorf("%s gives %v, want %v", name, check[0], check[1])
			}
		}
		if shared := where(func(a, b bool) bool { return a && b }); a.Meets(b) != (len(shared) > 0) {
			t.Errorf("Meets is %v, but the sets share %v", a.Meets(b), shared)
		}
	})
}

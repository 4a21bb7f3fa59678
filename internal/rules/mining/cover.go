package mining

import (
	"cmp"
	"context"
	"slices"

	"collider/internal/base/trace"
)

// cover keeps those candidates of the patterns that imply all the rest, and of which
// none follows from the others. It prefers the patterns in the order given. It first
// admits each rule that the earlier ones do not imply, and then, from the last, drops
// those that later ones have made needless.
func (m *miner) cover(ctx context.Context, mined []*minedPattern) error {
	defer trace.Phase(ctx, "cover")()
	mined = slices.DeleteFunc(slices.Clone(mined), func(mp *minedPattern) bool { return len(mp.candidates) == 0 })
	p := prover{index: m.index, mined: mined, injective: m.Kind != GED, images: map[string][]image{}}
	for i, mp := range mined {
		slices.SortStableFunc(mp.candidates, func(a, b *dependency) int {
			return cmp.Or(len(a.premises)-len(b.premises), cmp.Compare(a.rank, b.rank))
		})
		for _, d := range mp.candidates {
			if ctx.Err() == nil && !p.implies(mp.pattern, d.premises, d.conclusion) {
				mp.kept = append(mp.kept, d)
			}
		}
		trace.Advance(ctx, int64(i), int64(2*len(mined)))
	}
	for i, mp := range slices.Backward(mined) {
		for j := len(mp.kept) - 1; j >= 0 && ctx.Err() == nil; j-- {
			d := mp.kept[j]
			mp.kept = slices.Delete(mp.kept, j, j+1)
			if !p.implies(mp.pattern, d.premises, d.conclusion) {
				mp.kept = slices.Insert(mp.kept, j, d)
			}
		}
		trace.Advance(ctx, int64(2*len(mined)-i), int64(2*len(mined)))
	}
	return ctx.Err()
}

// prover decides implication by the chase (Fan and Lu, "Dependencies for Graphs",
// 2019), with the rules that the patterns have kept so far. It also knows which
// labels of this graph lie within others.
type prover struct {
	*index
	mined []*minedPattern
	// injective is set where a rule's variables are distinct nodes, except the two that a key equates.
	injective bool
	images    map[string][]image
}

// image is one way in which one pattern's rules apply to another.
// numbers gives the other's variable for each of its own.
type image struct {
	mined   *minedPattern
	numbers []int32
}

func (p *prover) imagesIn(target pattern) []image {
	images, known := p.images[target.key()]
	if !known {
		for _, mp := range p.mined {
			for _, numbers := range p.mappings(mp.pattern, target, p.injective) {
				images = append(images, image{mp, numbers})
			}
		}
		p.images[target.key()] = images
	}
	return images
}

// implies reports whether every match of the target that meets the premises must meet the goal.
func (p *prover) implies(target pattern, premises []literal, goal literal) bool {
	for _, l := range premises {
		if l.isIdentity() && l.left != l.right {
			return p.impliesMerged(target, premises, goal, l)
		}
	}
	facts, images := closureOf(premises), p.imagesIn(target)
	for grew := true; goal.left != goal.right && !facts.holds(goal); {
		if !grew {
			return false
		}
		grew = false
		for _, image := range images {
			for _, d := range image.mined.kept {
				if !facts.holdsAll(d.premises, image.numbers) {
					continue
				}
				switch fact := d.conclusion.renumbered(image.numbers); {
				case fact == goal:
					return true
				case facts.holds(fact):
				case !fact.isIdentity():
					facts.add(fact)
					grew = true
				case !p.injective:
					return p.impliesMerged(target, premises, goal, fact)
				}
			}
		}
	}
	return true
}

// impliesMerged starts again on the pattern in which two variables are one.
func (p *prover) impliesMerged(target pattern, premises []literal, goal, same literal) bool {
	kept, merged := same.left.variable, same.right.variable
	numbers := make([]int32, target.size())
	for v := range target.size() {
		numbers[v] = v
		if v > merged {
			numbers[v]--
		}
	}
	numbers[merged] = kept
	smaller := target.renumbered(numbers, target.size()-1)
	if p.broader(target.labels[merged], target.labels[kept]) {
		smaller.labels[kept] = target.labels[kept]
	}
	return p.implies(smaller, renumberAll(premises, numbers), goal.renumbered(numbers))
}

// closure is what some literals say about values, closed under equality. A
// property that is not among its terms may be missing, and then equals nothing.
type closure struct {
	terms []term
	// classes is the same for the terms that are equal.
	classes []int
}

func closureOf(literals []literal) *closure {
	c := &closure{}
	for _, l := range literals {
		c.add(l)
	}
	return c
}

func (c *closure) add(l literal) {
	kept, merged := c.classOf(l.left), c.classOf(l.right)
	for i, class := range c.classes {
		if class == merged {
			c.classes[i] = kept
		}
	}
}

func (c *closure) classOf(t term) int {
	if i := slices.Index(c.terms, t); i >= 0 {
		return c.classes[i]
	}
	c.terms, c.classes = append(c.terms, t), append(c.classes, len(c.terms))
	return len(c.terms) - 1
}

func (c *closure) holds(l literal) bool {
	if l.isIdentity() && l.left == l.right {
		return true
	}
	i := slices.Index(c.terms, l.left)
	if i < 0 {
		return false
	}
	j := slices.Index(c.terms, l.right)
	return j >= 0 && c.classes[i] == c.classes[j]
}

func (c *closure) holdsAll(literals []literal, numbers []int32) bool {
	for _, l := range literals {
		if !c.holds(l.renumbered(numbers)) {
			return false
		}
	}
	return true
}

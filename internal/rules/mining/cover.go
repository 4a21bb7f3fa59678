package mining

import (
	"cmp"
	"context"
	"slices"

	"collider/internal/base/trace"
)

// cover reduces the candidates of the scopes, which are in order of preference, to
// those in kept: they imply all the rest, and none follows from the others. It
// admits each rule that the earlier ones do not imply, and then, from the last,
// drops those that later ones have made needless.
func (m *miner) cover(ctx context.Context, scopes []*scope) error {
	defer trace.Phase(ctx, "cover")()
	scopes = slices.DeleteFunc(slices.Clone(scopes), func(s *scope) bool { return len(s.candidates) == 0 })
	p := prover{index: m.index, scopes: scopes, injective: m.Kind != GED, images: map[string][]image{}}
	for i, s := range scopes {
		slices.SortStableFunc(s.candidates, func(a, b *dependency) int {
			return cmp.Or(len(a.premises)-len(b.premises), cmp.Compare(a.rank, b.rank))
		})
		for _, d := range s.candidates {
			if ctx.Err() == nil && !p.implies(s.pattern, d.premises, d.conclusion) {
				s.kept = append(s.kept, d)
			}
		}
		trace.Advance(ctx, int64(i), int64(2*len(scopes)))
	}
	for i, s := range slices.Backward(scopes) {
		for j := len(s.kept) - 1; j >= 0 && ctx.Err() == nil; j-- {
			d := s.kept[j]
			if s.kept = slices.Delete(s.kept, j, j+1); !p.implies(s.pattern, d.premises, d.conclusion) {
				s.kept = slices.Insert(s.kept, j, d)
			}
		}
		trace.Advance(ctx, int64(2*len(scopes)-i), int64(2*len(scopes)))
	}
	return ctx.Err()
}

// prover decides implication by the chase (Fan and Lu, "Dependencies for Graphs",
// 2019), with the rules that the scopes have kept so far. It also knows which
// labels of this graph lie within others.
type prover struct {
	*index
	scopes []*scope
	// injective is for rules whose variables are distinct nodes, but for a key's two.
	injective bool
	images    map[string][]image
}

// image is one way in which a scope's rules apply to another pattern.
type image struct {
	scope   *scope
	numbers []int32
}

func (p *prover) imagesIn(target pattern) []image {
	images, known := p.images[target.key()]
	if !known {
		for _, s := range p.scopes {
			for _, numbers := range p.mappings(s.pattern, target, p.injective) {
				images = append(images, image{s, numbers})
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
			for _, d := range image.scope.kept {
				if !facts.holdsAll(d.premises, image.numbers) {
					continue
				}
				switch w := d.conclusion.renumbered(image.numbers); {
				case w == goal:
					return true
				case facts.holds(w):
				case !w.isIdentity():
					facts.add(w)
					grew = true
				case !p.injective:
					return p.impliesMerged(target, premises, goal, w)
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
		if numbers[v] = v; v > merged {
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
	terms   []term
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

package similarity

import (
	"context"
	"fmt"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/similarity/pattern"
	"collider/internal/similarity/sparse"
)

// check refuses a pattern that has no instance anywhere in the graph, naming the
// step where all paths end. Such a step in only a part of the pattern, as in one
// alternative, is a warning. It costs a pass over the edges for each step.
func (x *index) check(ctx context.Context, p *pattern.Pattern) error {
	warnings, err := cached(ctx, x, "check "+p.String(), func() ([]string, int64, error) {
		if err := x.load(ctx, p); err != nil {
			return nil, 0, err
		}
		defer trace.Phase(ctx, "prepare")()
		warnings, err := x.deadEnds(ctx, p)
		return warnings, entryBytes * int64(len(warnings)), err
	})
	for _, warning := range warnings {
		trace.Warn(ctx, "%s", warning)
	}
	return err
}

// warnOfNoStart explains an empty ranking whose node the pattern cannot leave,
// as when a pattern for authors is asked about a paper.
func (x *index) warnOfNoStart(ctx context.Context, node int32, p *pattern.Pattern) error {
	if err := x.load(ctx, p); err != nil {
		return err
	}
	ends := survey{index: x}.follow(ctx, p, x.space.Unit(node))
	defer ends.Release()
	if len(ends.Nodes()) == 0 {
		trace.Warn(ctx, "no instance of the pattern starts at this node")
	}
	return ctx.Err()
}

func (x *index) deadEnds(ctx context.Context, p *pattern.Pattern) (warnings []string, err error) {
	survey := survey{index: x, outcomes: map[*pattern.Pattern]outcome{}}
	ends := survey.follow(ctx, p, x.space.Ones())
	defer ends.Release()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	for i, step := range p.Steps() {
		outcome := survey.outcomes[step]
		if outcome == unreached || outcome == followed {
			continue
		}
		problem := describeDeadEnd(i+1, step, outcome)
		if len(ends.Nodes()) > 0 {
			warnings = append(warnings, problem)
			continue
		}
		err := fault.New(fault.InvalidPattern, "%s", problem).At("", step.Line, step.Column)
		if outcome == backwards {
			err.Suggestion = step.Reverse().String()
		}
		return nil, err
	}
	return warnings, nil
}

func describeDeadEnd(number int, step *pattern.Pattern, outcome outcome) string {
	end, advice := "starts", `check the direction of each: "^" walks an edge backwards`
	if step.Reversed {
		end = "ends"
	}
	if outcome == backwards {
		advice = fmt.Sprintf("did you mean %q?", step.Reverse())
	}
	return fmt.Sprintf("step %d, %q, cannot follow the steps before it: no edge of that type %s at a node that they reach; %s",
		number, step, end, advice)
}

// outcome is the best that happened at a step, which a repeat reaches many times.
type outcome int

const (
	unreached outcome = iota
	stuck
	backwards // stuck, but the reversed step could be followed
	followed
)

type survey struct {
	*index
	outcomes map[*pattern.Pattern]outcome
}

// follow returns the nodes that a pattern reaches from a set, which it releases.
// Only cancellation can make a product fail, and the caller checks for that.
func (s survey) follow(ctx context.Context, p *pattern.Pattern, from *sparse.Vector) *sparse.Vector {
	if len(from.Nodes()) == 0 || ctx.Err() != nil {
		return from
	}
	switch p.Kind {
	case pattern.Step:
		defer from.Release()
		return s.followStep(ctx, p, from)
	case pattern.Choice:
		defer from.Release()
		reached := s.space.Zero()
		for _, part := range p.Parts {
			s.addReach(ctx, reached, part, from)
		}
		return reached
	case pattern.Repeat:
		for range p.Times {
			s.addReach(ctx, from, p.Parts[0], from)
		}
	case pattern.Nest:
		if s.outcomes != nil {
			s.follow(ctx, p.Parts[0], from.Clone()).Release()
		}
		starts := survey{index: s.index}.follow(ctx, p.Parts[0].Reverse(), s.space.Ones())
		defer starts.Release()
		from.Map(func(node int32, _ float64) float64 { return starts.At(node) })
	default:
		for _, part := range p.Parts {
			from = s.follow(ctx, part, from)
		}
	}
	return from
}

func (s survey) addReach(ctx context.Context, sum *sparse.Vector, p *pattern.Pattern, from *sparse.Vector) {
	reached := s.follow(ctx, p, from.Clone())
	defer reached.Release()
	sum.AddScaled(1, reached)
}

func (s survey) followStep(ctx context.Context, step *pattern.Pattern, from *sparse.Vector) *sparse.Vector {
	reached, _ := from.Times(ctx, s.step(step))
	if s.outcomes == nil {
		return reached
	}
	result := followed
	if len(reached.Nodes()) == 0 {
		otherWay, _ := from.Times(ctx, s.step(step).Transpose())
		defer otherWay.Release()
		if result = stuck; len(otherWay.Nodes()) > 0 {
			result = backwards
		}
	}
	s.outcomes[step] = max(s.outcomes[step], result)
	return reached
}

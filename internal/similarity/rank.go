package similarity

import (
	"cmp"
	"context"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/similarity/pattern"
	"collider/internal/similarity/sparse"
)

// Measure names a way to score a pair of nodes.
type Measure string

// The measures.
const (
	RelSim  Measure = "relsim"
	PathSim Measure = "pathsim"
	HeteSim Measure = "hetesim"
	RWR     Measure = "rwr"
	SimRank Measure = "simrank"
)

// Measures lists the measures.
var Measures = []Measure{RelSim, PathSim, HeteSim, RWR, SimRank}

// Query asks for the K nodes that are most like Node.
type Query struct {
	Node    int32
	Measure Measure
	// Patterns have their scores summed. The first is the user's, and is checked
	// against the graph. With none, RWR and SimRank walk every edge both ways.
	Patterns []*pattern.Pattern
	K        int
	// Among, unless nil, holds the only nodes that may be results, rising.
	Among []int32
	Seed  uint64
}

// Ranking holds nodes by falling score, and then rising number. The query's node
// and nodes that score 0 are left out.
type Ranking struct {
	Results []Result
	// ErrorBound is 0 for exact scores. For an estimate, every score is within it
	// of the exact one, with the probability Confidence for each pattern.
	ErrorBound float64
}

// scorer is a measure made ready for one pattern. It is safe for concurrent use.
type scorer interface {
	// scores returns the score of every node, and its error bound.
	scores(ctx context.Context, x *index, q Query) (*sparse.Vector, float64, error)
	bytes() int64
}

// Rank answers a query.
func Rank(ctx context.Context, g Graph, q Query, limits Limits) (Ranking, error) {
	if err := q.validate(g); err != nil {
		return Ranking{}, err
	}
	x, err := newIndex(ctx, g, limits)
	if err != nil {
		return Ranking{}, err
	}
	patterns := q.Patterns
	if len(patterns) == 0 {
		patterns = []*pattern.Pattern{nil}
	} else if err := x.check(ctx, patterns[0]); err != nil {
		return Ranking{}, err
	}
	ranking, err := x.rank(ctx, q, patterns)
	if err == nil && len(ranking.Results) == 0 && patterns[0] != nil {
		err = x.warnOfNoStart(ctx, q.Node, patterns[0])
	}
	return ranking, err
}

func (x *index) rank(ctx context.Context, q Query, patterns []*pattern.Pattern) (ranking Ranking, err error) {
	sum := x.space.Zero()
	defer sum.Release()
	for i, p := range patterns {
		if err := ctx.Err(); err != nil {
			return Ranking{}, err
		}
		prepared, err := x.scorer(ctx, q, p)
		if err != nil {
			return Ranking{}, err
		}
		endScore := trace.Phase(ctx, "score")
		if r, ok := prepared.(*relSim); ok && len(patterns) == 1 {
			ranking.Results, err = r.best(ctx, x, q)
			endScore()
			return ranking, err
		}
		trace.Advance(ctx, int64(i), int64(len(patterns)))
		scores, bound, err := prepared.scores(ctx, x, q)
		endScore()
		if err != nil {
			return Ranking{}, err
		}
		sum.AddScaled(1, scores)
		scores.Release()
		ranking.ErrorBound += bound
	}
	defer trace.Phase(ctx, "score")()
	ranking.Results = top(sum, q)
	return ranking, nil
}

func (q Query) validate(g Graph) error {
	switch {
	case !slices.Contains(Measures, q.Measure):
		return fault.New(fault.InvalidRequest, "there is no measure %q; choose one of %q", q.Measure, Measures)
	case q.K < 1:
		return fault.New(fault.InvalidRequest, "k must be at least 1")
	case len(q.Patterns) == 0 && q.Measure != RWR && q.Measure != SimRank:
		return fault.New(fault.InvalidRequest, "%s needs a pattern, such as TYPE/^TYPE (rwr and simrank need none); the graph's edge types are %s",
			q.Measure, cmp.Or(fault.List(g.Types), "none"))
	case q.Measure == PathSim && slices.ContainsFunc(q.Patterns, func(p *pattern.Pattern) bool { return !p.Simple() }):
		return fault.New(fault.InvalidPattern, `pathsim takes patterns with "/" and "^" only, and no constraints; use the measure relsim`)
	}
	return nil
}

func (x *index) scorer(ctx context.Context, q Query, p *pattern.Pattern) (scorer, error) {
	measure, text := q.Measure, ""
	if measure == PathSim {
		measure = RelSim
	}
	if p != nil {
		text = p.String()
	}
	prepared, err := cached(ctx, x, string(measure)+" "+text, func() (scorer, int64, error) {
		if err := x.load(ctx, p); err != nil {
			return nil, 0, err
		}
		defer trace.Phase(ctx, "prepare")()
		prepared, err := x.prepare(ctx, measure, p)
		if err != nil {
			return nil, 0, err
		}
		return prepared, prepared.bytes(), nil
	})
	if r, ok := prepared.(*relSim); ok && !r.returns && p == q.Patterns[0] {
		return nil, fault.New(fault.InvalidPattern,
			"no instance of the pattern returns to the node it started from, so %s is undefined; use the measure hetesim, or go there and back: %s",
			q.Measure, p.ThereAndBack())
	}
	return prepared, err
}

func (x *index) prepare(ctx context.Context, measure Measure, p *pattern.Pattern) (scorer, error) {
	switch measure {
	case RelSim:
		return x.newRelSim(ctx, p)
	case HeteSim:
		return x.newHeteSim(ctx, p)
	}
	walk, err := x.transitions(ctx, p)
	if err != nil {
		return nil, err
	}
	if measure == RWR {
		return restartingWalk{walk}, nil
	}
	return x.newSimRank(ctx, walk)
}

package similarity

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"collider/internal/base/trace"
	"collider/internal/similarity/sparse"
)

// Confidence is the probability that all of an estimate is within its error bound.
const Confidence = 0.99

// estimateSteps leaves out the walks that last meet later: at most 0.8^33.
const estimateSteps = 32

// simRankEstimator scores one node against all in time and memory linear in the
// graph. It sums over the last meeting of two walks:
//
//	S(u,v) = Σ_t Σ_k 0.8^t · Pᵗ(u,k) · Pᵗ(v,k) · D(k)
//
// where D(k) is the chance that two walks from k never meet again. All but D is
// computed exactly. D is sampled, most often at the nodes that u's walk favours.
type simRankEstimator struct {
	walk sparse.Matrix
}

func (s simRankEstimator) bytes() int64 { return sparse.Bytes(s.walk) }

func (s simRankEstimator) scores(ctx context.Context, x *index, q Query) (*sparse.Vector, float64, error) {
	// visits[t] is 0.8^(t+1) times u's distribution after t+1 steps.
	var visits [][]Result
	apart, weight := x.space.Zero(), 1.0
	defer apart.Release()
	for distribution := range walkFrom(ctx, x.space.Unit(q.Node), s.walk, estimateSteps) {
		weight *= damping
		apart.AddScaled(weight, distribution)
		entries := make([]Result, len(distribution.Nodes()))
		for i, node := range distribution.Nodes() {
			entries[i] = Result{node, weight * distribution.At(node)}
		}
		visits = append(visits, entries)
	}
	massPerSample, err := s.sampleApart(ctx, x, apart, q.Seed)
	if err != nil {
		return nil, 0, err
	}
	scores, back := x.space.Zero(), s.walk.Transpose()
	for _, entries := range slices.Backward(visits) {
		for _, entry := range entries {
			scores.Add(entry.Node, entry.Score*apart.At(entry.Node))
		}
		earlier, err := scores.Times(ctx, back)
		if err != nil {
			return nil, 0, err
		}
		scores.Release()
		scores = earlier
	}
	return scores, errorBound(scores, q.Node, massPerSample, x.Nodes), nil
}

// sampleApart replaces the mass of each node with an estimate of its D, from a
// number of samples in proportion to that mass, and at least one.
func (s simRankEstimator) sampleApart(ctx context.Context, x *index, mass *sparse.Vector, seed uint64) (massPerSample float64, err error) {
	step, err := x.space.Sampler(ctx, s.walk)
	if err != nil {
		return 0, err
	}
	for _, node := range mass.Nodes() {
		massPerSample += mass.At(node) / float64(max(x.limits.SimRankSamples, 1))
	}
	random, done, total := rand.New(rand.NewPCG(seed, 0)), int64(0), int64(len(mass.Nodes()))
	mass.Map(func(node int32, share float64) float64 {
		samples, meetings := max(math.Ceil(share/massPerSample), 1), 0.0
		for i := 0.0; i < samples && ctx.Err() == nil; i++ {
			if meet(random, step, node) {
				meetings++
			}
		}
		done++
		trace.Advance(ctx, done, total)
		return 1 - damping*meetings/samples
	})
	return massPerSample, ctx.Err()
}

// meet sends two walks from a node. They take one step, and each further step
// with probability 0.8.
func meet(random *rand.Rand, step sparse.Sampler, node int32) bool {
	for a, b := node, node; ; {
		if a, b = step(random, a), step(random, b); a == sparse.Nowhere || b == sparse.Nowhere {
			return false
		}
		if a == b || random.Float64() >= damping {
			return a == b
		}
	}
}

// errorBound is Hoeffding's inequality, for all nodes at once, plus the steps
// left out. Write S(u,v) = Σ_k w(k)·D(k). No w(k) is above k's mass, so the squared
// ranges of the samples sum to at most 0.8² · massPerSample · Σ_k w(k); and as no
// estimate of D is below 0.2, Σ_k w(k) is at most the score over 0.2.
func errorBound(scores *sparse.Vector, query int32, massPerSample float64, nodes int) float64 {
	highest := 0.0
	for _, node := range scores.Nodes() {
		if node != query {
			highest = max(highest, scores.At(node))
		}
	}
	squaredRanges := damping * damping * massPerSample * highest / (1 - damping)
	return math.Sqrt(squaredRanges*math.Log(2*float64(nodes)/(1-Confidence))/2) + math.Pow(damping, estimateSteps+1)
}

package similarity

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"collider/internal/base/trace"
	"collider/internal/similarity/sparse"
)

const (
	// confidence is the probability that every estimated score is within the error bound.
	confidence = 0.99
	// estimateSteps cuts the series off where the rest is at most 0.8^33, or about 0.0006.
	estimateSteps = 32
)

// estimatedSimRank scores one node u against all others, in memory linear in the
// graph. It sums over the step t and the node k at which two walks last meet:
//
//	S(u,v) = Σ_t Σ_k 0.8^t · Pᵗ(u,k) · Pᵗ(v,k) · D(k)
//
// The diagonal correction D(k) is the probability that two walks from k, which go
// on with probability 0.8 at each step, never meet again. Only D is sampled. The
// rest is exact, and costs two products with a vector for each t.
type estimatedSimRank struct {
	transitions sparse.Matrix
}

// visit holds 0.8^t · Pᵗ(u,k) for one step t and one node k.
type visit struct {
	node   int32
	weight float64
}

func (s estimatedSimRank) bytes() int64 { return sparse.Bytes(s.transitions) }

func (s estimatedSimRank) scores(ctx context.Context, e *evaluator, q Query) (*sparse.Vector, float64, error) {
	var visitsByStep [][]visit
	mass := e.space.Zero() // The mass of a node is the total weight of its visits.
	defer mass.Release()
	discount := 1.0
	err := e.walk(ctx, s.transitions, q.Node, estimateSteps, func(distribution *sparse.Vector) {
		discount *= damping
		mass.AddScaled(discount, distribution)
		visits := make([]visit, len(distribution.Nodes()))
		for i, node := range distribution.Nodes() {
			visits[i] = visit{node, discount * distribution.At(node)}
		}
		visitsByStep = append(visitsByStep, visits)
	})
	if err != nil {
		return nil, 0, err
	}
	correction, massPerSample, err := s.estimateD(ctx, e, mass, q.Seed)
	if err != nil {
		return nil, 0, err
	}
	defer correction.Release()
	// Horner's rule sums the series for all v at once, from the last step to the first.
	scores := e.space.Zero()
	for _, visits := range slices.Backward(visitsByStep) {
		for _, v := range visits {
			scores.Add(v.node, v.weight*correction.At(v.node))
		}
		earlier, err := scores.Times(ctx, s.transitions.Transpose())
		if err != nil {
			return nil, 0, err
		}
		scores.Release()
		scores = earlier
	}
	return scores, errorBound(scores, q.Node, massPerSample, e.Nodes), nil
}

// estimateD estimates D at each node that has mass. A node gets samples in
// proportion to its mass, and at least one. The number is the mass for each sample.
func (s estimatedSimRank) estimateD(ctx context.Context, e *evaluator, mass *sparse.Vector, seed uint64) (*sparse.Vector, float64, error) {
	step, err := e.space.Sampler(ctx, s.transitions)
	if err != nil {
		return nil, 0, err
	}
	massPerSample := 0.0
	for _, node := range mass.Nodes() {
		massPerSample += mass.At(node) / float64(max(e.limits.SimRankSamples, 1))
	}
	random := rand.New(rand.NewPCG(seed, 0))
	correction := e.space.Zero()
	for done, node := range mass.Nodes() {
		samples := max(math.Ceil(mass.At(node)/massPerSample), 1)
		meetings := 0.0
		for i := 0.0; i < samples && ctx.Err() == nil; i++ {
			if walksMeet(random, step, node) {
				meetings++
			}
		}
		correction.Add(node, 1-damping*meetings/samples)
		trace.Advance(ctx, int64(done+1), int64(len(mass.Nodes())))
	}
	return correction, massPerSample, ctx.Err()
}

// walksMeet reports whether two random walks from a node meet. They take each step
// after the first with probability 0.8. The caller applies that factor for the
// first step, so that no sample is spent on walks that never start.
func walksMeet(random *rand.Rand, step sparse.Sampler, node int32) bool {
	for a, b := node, node; ; {
		a, b = step(random, a), step(random, b)
		if a == sparse.NoColumn || b == sparse.NoColumn {
			return false
		}
		if a == b || random.Float64() >= damping {
			return a == b
		}
	}
}

// errorBound is Hoeffding's inequality with a union bound over all nodes, plus the
// part of the series that is cut off.
//
// Write S(u,v) = Σ_k w(k)·D(k). No w(k) is above k's mass, so the squared ranges of
// the samples sum to at most 0.8² · massPerSample · Σ_k w(k). No estimate of D is
// below 0.2, so Σ_k w(k) is at most the estimated score divided by 0.2.
func errorBound(scores *sparse.Vector, queryNode int32, massPerSample float64, nodes int) float64 {
	highest := 0.0
	for _, node := range scores.Nodes() {
		if node != queryNode {
			highest = max(highest, scores.At(node))
		}
	}
	squaredRanges := damping * damping * massPerSample * highest / (1 - damping)
	return math.Sqrt(squaredRanges*math.Log(2*float64(nodes)/(1-confidence))/2) + math.Pow(damping, estimateSteps+1)
}

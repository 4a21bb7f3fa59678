package causal_test

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"collider/internal/causal"
	"collider/internal/causal/causaltest"
	"collider/internal/causal/synth"
	"collider/internal/testkit/measure"
)

// searches returns questions with |X| = |Z| = 1, 1% and 10% of the nodes in turn.
func searches(nodes, count int) []causaltest.Question {
	random := rand.New(rand.NewPCG(1, 1))
	questions := make([]causaltest.Question, count)
	for i := range questions {
		size := []int{1, nodes / 100, nodes / 10}[i%3]
		sets := causaltest.Draw(random, nodes, size, size)
		questions[i] = causaltest.Question{X: sets[0], Z: sets[1]}
	}
	return questions
}

// timeSearches returns the answers, and the mean time of one.
func timeSearches(g synth.DAG, questions []causaltest.Question) ([][]int32, time.Duration) {
	dag := causal.New(g.Nodes, g.Arcs, nil, causal.Marks{})
	answers := make([][]int32, len(questions))
	return answers, measure.MedianTime(5, func() {
		for i, q := range questions {
			answers[i] = dag.SeparatedNodes(q.X, q.Z)
		}
	}) / time.Duration(len(questions))
}

// BenchmarkSeparatedNodes times the search for the whole set beside CIfly's.
func BenchmarkSeparatedNodes(b *testing.B) {
	for _, name := range []string{"BA2", "TR2", "ER1"} {
		b.Run(name, func(b *testing.B) {
			g := causaltest.PaperGraph(b, name)
			questions := searches(g.Nodes, 60)
			answers, ours := timeSearches(g, questions)
			theirs := causaltest.TimePeer(b, "CIfly", g, questions, answers, time.Minute)
			b.ReportMetric(float64(ours), "ns/op")
			measure.AtLeast(b, 2, float64(theirs)/float64(ours), "x-CIfly")
		})
	}
}

// BenchmarkTenTimesTheEdges reports how much longer the same searches take.
func BenchmarkTenTimesTheEdges(b *testing.B) {
	for name, generate := range map[string]func(nodes int) synth.DAG{
		"BA": func(nodes int) synth.DAG { return synth.BA(nodes, synth.PaperLinks, 1) },
		"ER": func(nodes int) synth.DAG { return synth.ER(nodes, 20/float64(nodes), 1) },
		"LF": func(nodes int) synth.DAG { return synth.LF(nodes, 1) },
		"TR": func(nodes int) synth.DAG { return synth.TR(nodes, 1) },
	} {
		b.Run(name, func(b *testing.B) {
			_, small := timeSearches(generate(20_000), searches(20_000, 30))
			_, large := timeSearches(generate(200_000), searches(200_000, 30))
			b.ReportMetric(float64(large), "ns/op")
			measure.AtMost(b, 15, float64(large)/float64(small), "x-time")
		})
	}
}

// BenchmarkTenMillionEdges measures the heap that a DAG of a million nodes holds
// once it has been searched.
func BenchmarkTenMillionEdges(b *testing.B) {
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	g := synth.ER(1_000_000, 20e-6, 1)
	sets := causaltest.Draw(rand.New(rand.NewPCG(1, 1)), g.Nodes, 10, g.Nodes/2)
	q := causaltest.Question{X: sets[0], Z: sets[1]}
	before := heap()
	dag := causal.New(g.Nodes, g.Arcs, nil, causal.Marks{})
	b.ReportMetric(float64(measure.MedianTime(3, func() { dag.SeparatedNodes(q.X, q.Z) })), "ns/op")
	measure.AtMost(b, 16, (heap()-before)/float64(len(g.Arcs)), "B/edge")
	b.ReportMetric(testing.AllocsPerRun(1, func() { dag.SeparatedNodes(q.X, q.Z) }), "allocs/search")

	if !slices.Equal(dag.SeparatedNodes(q.X, q.Z), causaltest.Graph{Nodes: g.Nodes, Directed: g.Arcs}.SeparatedNodes(q.X, q.Z)) {
		b.Fatal("the answer differs from Bayes-Ball's")
	}
}

package causal_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"collider/internal/causal"
	"collider/internal/causal/causaltest"
	"collider/internal/causal/synth"
	"collider/internal/graph"
	"collider/internal/testkit/dataset"
	"collider/internal/testkit/measure"
	"collider/internal/testkit/peer"
)

// timePeer returns how long a job of bench/diagrams.py takes, or the minute after which it was stopped.
// It fails if the job finishes with other answers.
func timePeer(b *testing.B, job string, m model, questions []causaltest.Question, want ...int) (took time.Duration, finished bool) {
	got := peer.Run[struct {
		Seconds  float64
		Finished bool
		Answers  []int
	}](b, "diagrams.py", map[string]any{
		"job": job, "nodes": m.Nodes, "directed": m.Directed, "bidirected": m.Bidirected, "latent": m.Latent,
		"questions": questions, "seconds": 60,
	})
	if got.Finished && !slices.Equal(got.Answers, want) {
		b.Fatalf("the peer answers %v, and Collider %v", got.Answers, want)
	}
	return time.Duration(got.Seconds * float64(time.Second)), got.Finished
}

// classTimes are the times from a DAG's edges to its copy in memory, from those to its CPDAG's, and from those to
// the optimal set for one edge. The last includes checking the CPDAG, closing it and finding a member.
type classTimes struct{ copy, cpdag, set float64 }

func timeClass(b *testing.B, dag synth.DAG) (times classTimes) {
	median := func(work func()) float64 {
		runtime.GC()
		return float64(measure.MedianTime(9, work))
	}
	g := causaltest.Graph{Nodes: dag.Nodes, Directed: dag.Arcs}
	var cpdag causal.Converted
	times.copy = median(func() { newModel(g, causal.Marks{}) })
	times.cpdag = median(func() { cpdag = convert(b, newModel(g, causal.Marks{}).dag, causal.ToCPDAG) })
	edge := cpdag.Edges[len(cpdag.Edges)/2]
	q := causal.Query{X: []int32{edge.From}, Y: []int32{edge.To}, Kind: causal.Optimal}
	times.set = median(func() {
		d, err := causal.NewDiagram(b.Context(), graph.PDAG, g.Nodes, cpdag.Edges, causal.Marks{})
		if err != nil {
			b.Fatal(err)
		}
		if found, err := d.AdjustmentSets(b.Context(), causal.Total, q); err != nil || found.Obstacle != nil && found.Obstacle.Edge == nil {
			b.Fatal(found.Obstacle, err)
		}
	})
	return times
}

// BenchmarkCPDAGOfTenTimesTheEdges goes from 10,000 edges to a million. Building the plain copy,
// which is five passes over arrays, shows how much of the growth is due to the processor's caches.
func BenchmarkCPDAGOfTenTimesTheEdges(b *testing.B) {
	for name, generate := range map[string]func(edges int) synth.DAG{
		"BA": func(edges int) synth.DAG { return synth.BA(edges/synth.PaperLinks, synth.PaperLinks, 1) },
		"ER": func(edges int) synth.DAG { return synth.ER(edges/10, 200/float64(edges), 1) },
		"LF": func(edges int) synth.DAG { return synth.LF(edges/10, 1) },
		"TR": func(edges int) synth.DAG { return synth.TR(edges, 1) },
	} {
		for _, edges := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprint(name, "/", edges), func(b *testing.B) {
				small, large := timeClass(b, generate(edges/10)), timeClass(b, generate(edges))
				b.ReportMetric(large.cpdag+large.set, "ns/op")
				b.ReportMetric(large.copy/small.copy, "x-time-copy")
				measure.AtMost(b, 13, large.cpdag/small.cpdag, "x-time-cpdag")
				measure.AtMost(b, 13, large.set/small.set, "x-time-set")
			})
		}
	}
}

func BenchmarkCPDAGOfMunin(b *testing.B) {
	munin := causaltest.Read(b, dataset.Path(b, "causal/bif/munin.bif.gz"))
	dag := synth.DAG{Nodes: len(munin.Nodes)}
	for _, edge := range munin.Edges {
		dag.Arcs = append(dag.Arcs, graph.Arc{From: edge.From, To: edge.To})
	}
	m := newModel(causaltest.Graph{Nodes: dag.Nodes, Directed: dag.Arcs}, causal.Marks{})
	edges := convert(b, m.dag, causal.ToCPDAG).Edges
	lines := len(slices.DeleteFunc(slices.Clone(edges), func(e causal.Edge) bool { return e.Mark == graph.Arrow }))
	ours := timeClass(b, dag)
	theirs, _ := timePeer(b, "cpdag", m, nil, len(edges)-lines, lines)
	b.ReportMetric(ours.cpdag, "ns/op")
	measure.AtLeast(b, 20, float64(theirs)/ours.cpdag, "x-pgmpy")
	measure.AtLeast(b, 20, float64(theirs)/(ours.cpdag+ours.set), "x-pgmpy-with-set")
}

// BenchmarkPAG has a tenth of the nodes latent. The ratio is a lower bound unless the peer has finished.
func BenchmarkPAG(b *testing.B) {
	for _, nodes := range []int{10, 100} {
		b.Run(fmt.Sprint(nodes), func(b *testing.B) {
			random := rand.New(rand.NewPCG(1, 1))
			g := causaltest.Random(random, nodes, 4/float64(nodes), 0)
			marks := causal.Marks{Latent: causaltest.Draw(random, nodes, nodes/10)[0]}
			var pag causal.Converted
			ours := measure.MedianTime(9, func() { pag = convert(b, newModel(g, marks).dag, causal.ToPAG) })
			theirs, finished := timePeer(b, "pag", newModel(g, marks), nil, len(pag.Edges))
			b.ReportMetric(float64(ours), "ns/op")
			b.ReportMetric(map[bool]float64{true: 1}[finished], "peer-finished")
			measure.AtLeast(b, 20, float64(theirs)/float64(ours), "x-causal-learn")
		})
	}
}

// BenchmarkIdentify times 20 effects of an ancestor for each strategy, on 200 nodes with about 500 arrows and 40 <-> edges.
func BenchmarkIdentify(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	g := causaltest.Random(random, 200, 0.025, 0)
	for len(g.Bidirected) < 40 {
		// Between nodes this near, hidden causes get in the way.
		first := g.Directed[random.IntN(len(g.Directed))]
		near := g.Descendants(first.From)
		g.Bidirected = append(g.Bidirected, graph.Arc{From: first.From, To: near[1+random.IntN(min(len(near)-1, 12))]})
	}
	m := newModel(g, causal.Marks{})
	questions := map[string][]causaltest.Question{}
	for range 5000 {
		ends := causaltest.Draw(random, g.Nodes, 1, 1)
		if len(m.dag.Affected(ends[0], ends[1])) == 0 {
			continue
		}
		found := identify(b, m.dag, ends[0], ends[1])
		kind := map[bool]string{false: string(found.Strategy), true: "hedge"}[found.Hedge != nil]
		if len(questions[kind]) < 20 {
			questions[kind] = append(questions[kind], causaltest.Question{X: ends[0], Y: ends[1]})
		}
	}
	for kind, questions := range questions {
		b.Run(kind, func(b *testing.B) {
			ours := measure.MedianTime(9, func() {
				for _, q := range questions {
					identify(b, m.dag, q.X, q.Y)
				}
			})
			theirs, _ := timePeer(b, "identify", m, questions, slices.Repeat([]int{map[bool]int{true: 1}[kind != "hedge"]}, len(questions))...)
			b.ReportMetric(float64(ours)/float64(len(questions)), "ns/op")
			measure.AtLeast(b, 10, float64(theirs)/float64(ours), "x-y0")
		})
	}
}

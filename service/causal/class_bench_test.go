package causal_test

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/causal/causaltest"
	"collider/internal/causal/synth"
	"collider/internal/testkit/measure"
	"collider/service/causal"
)

func storeCPDAG(s *apitest.Server, g subject) subject {
	into := s.Name()
	s.Post(g.name, "convert", api.ConvertRequest{To: "cpdag", Into: into}).OK()
	g.name = into
	return g
}

// BenchmarkBatchOnACPDAG times 400 tests on the CPDAG of BA2, beside the same on BA2. The cypher engine gets 20 of them.
func BenchmarkBatchOnACPDAG(b *testing.B) {
	s := startWarm(b)
	dag, random := storeDAG(s, causaltest.PaperGraph(b, "BA2")), rand.New(rand.NewPCG(1, 1))
	cpdag := storeCPDAG(s, dag)
	questions := make([]causaltest.Question, 400)
	for i := range questions {
		sets := causaltest.Draw(random, dag.Nodes, 1, 1, i%10)
		questions[i] = causaltest.Question{X: sets[0], Y: sets[1], Z: sets[2]}
	}
	for engine, count := range map[causal.Engine]int{causal.Memory: len(questions), causal.Cypher: 20} {
		request := api.DsepBatchRequest{Queries: dag.queries(questions[:count]), Engine: engine}
		var onDAG, onCPDAG api.DsepBatchReply
		base, ours := inTurns(31,
			func() { onDAG = apitest.Decode[api.DsepBatchReply](s.Post(dag.name, "dsep/batch", request)) },
			func() { onCPDAG = apitest.Decode[api.DsepBatchReply](s.Post(cpdag.name, "dsep/batch", request)) })
		if !reflect.DeepEqual(onDAG.Results, onCPDAG.Results) || onCPDAG.Engine != engine {
			b.Fatal("the answers or the engines differ")
		}
		measure.AtMost(b, 1.5, float64(ours)/float64(base), "x-time-"+string(engine))
	}
}

// BenchmarkCPDAGOfTenTimesTheEdges times requests on 100,000 edges and on a million: to convert a DAG, and
// for the optimal set on its CPDAG.
func BenchmarkCPDAGOfTenTimesTheEdges(b *testing.B) {
	s := startWarm(b)
	var convert, adjust [2]func()
	for i, nodes := range []int{20_000, 200_000} {
		dag := storeDAG(s, synth.BA(nodes, synth.PaperLinks, 1))
		cpdag, edge := storeCPDAG(s, dag), dag.Directed[len(dag.Directed)/2]
		ends := api.Ends{Exposure: dag.names.Of([]int32{edge.From}), Outcome: dag.names.Of([]int32{edge.To})}
		convert[i] = func() { s.Post(dag.name, "convert", api.ConvertRequest{To: "cpdag"}).OK() }
		adjust[i] = func() {
			reply := s.Post(cpdag.name, "adjustment-sets", api.AdjustmentRequest{Ends: ends, Kind: "optimal"})
			if !apitest.Decode[api.AdjustmentReply](reply).Exists {
				b.Fatal("no set exists")
			}
		}
	}
	for name, work := range map[string][2]func(){"convert": convert, "optimal": adjust} {
		small, large := inTurns(9, work[0], work[1])
		b.ReportMetric(measure.Milliseconds(large), "ms-"+name)
		measure.AtMost(b, 13, float64(large)/float64(small), "x-time-"+name)
	}
}

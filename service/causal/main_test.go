package causal_test

import (
	"strconv"
	"testing"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/causal/causaltest"
	"collider/internal/causal/synth"
	"collider/internal/graph"
	"collider/internal/testkit/testdb"
)

func TestMain(m *testing.M) { testdb.Main(m) }

// subject is a stored graph, with the same graph as the oracles take it.
type subject struct {
	causaltest.Graph
	name  string
	names graph.Names
}

func storeDAG(s *apitest.Server, dag synth.DAG) subject {
	return subject{causaltest.Graph{Nodes: dag.Nodes, Directed: dag.Arcs}, s.Store(dag.Send), dag.Names()}
}

// store stores a graph with the ids of synth.DAG, and with these nodes latent.
func store(s *apitest.Server, g causaltest.Graph, latent ...int32) subject {
	dag, stored := synth.DAG{Nodes: g.Nodes, Arcs: g.Directed}, &graph.Graph{}
	_ = dag.Send(stored)
	for _, arc := range g.Bidirected {
		stored.Edges = append(stored.Edges, graph.Edge{From: arc.From, To: arc.To, Type: graph.SharesCause})
	}
	for _, v := range latent {
		stored.Nodes[v].Properties[graph.Latent] = true
	}
	return subject{g, s.Store(stored.Send), dag.Names()}
}

func (g subject) query(q causaltest.Question) api.DsepQuestion {
	return api.DsepQuestion{X: g.names.Of(q.X), Y: g.names.Of(q.Y), Z: g.names.Of(q.Z)}
}

func (g subject) queries(questions []causaltest.Question) []api.DsepQuestion {
	queries := make([]api.DsepQuestion, len(questions))
	for i, q := range questions {
		queries[i] = g.query(q)
	}
	return queries
}

// want is Bayes-Ball's answer.
func (g subject) want(q causaltest.Question) api.DsepAnswer {
	if len(q.Y) > 0 {
		return api.DsepAnswer{Separated: new(g.Separated(q.X, q.Y, q.Z)), Z: g.names.Of(q.Z)}
	}
	return api.DsepAnswer{SeparatedNodes: g.names.Of(g.SeparatedNodes(q.X, q.Z)), Z: g.names.Of(q.Z)}
}

// share returns a percentage of the nodes, or for 0 one node, and a name for that.
func (g subject) share(percent int) (size int, name string) {
	if percent == 0 {
		return 1, "one"
	}
	return g.Nodes * percent / 100, strconv.Itoa(percent) + "%"
}

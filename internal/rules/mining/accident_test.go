package mining_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/mining"
	"collider/internal/rules/mining/miningtest"
)

var tiers = []string{"gold", "silver", "bronze"}

// status is "ok" with this chance.
func status(random *rand.Rand, chance float64) string {
	if random.Float64() < chance {
		return "ok"
	}
	return "late"
}

// addNode adds a node with one label, and returns its position.
func addNode(g *graph.Graph, label string, properties graph.Properties) int32 {
	g.Nodes = append(g.Nodes, graph.Node{ID: fmt.Sprint(len(g.Nodes)), Labels: []string{label}, Properties: properties})
	return int32(len(g.Nodes) - 1)
}

func oneLine(r rules.Rule) string { return strings.Join(strings.Fields(r.String()), " ") }

// wantRule fails unless default discovery gives a rule whose text ends so.
func wantRule(t *testing.T, source graph.Source, ending string) {
	t.Helper()
	var got []string
	for _, r := range miningtest.Rules(miningtest.Discover(t, miningtest.Load(t, source), miningtest.Options())) {
		got = append(got, oneLine(r))
	}
	if !slices.ContainsFunc(got, func(text string) bool { return strings.HasSuffix(text, ending) }) {
		t.Errorf("no rule ends in %s; got %q", ending, got)
	}
}

func TestMoreNodesNeverLoseARule(t *testing.T) {
	for _, c := range []struct {
		nodes   int
		okShare float64
	}{{6000, 0.96}, {6000, 0.98}, {6000, 0.995}, {60_000, 0.98}, {60_000, 0.999}, {1_000_000, 0.98}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			// Every gold node is ok, so all the late ones are in the other two tiers.
			lateEvery := int(math.Round(1 / (1 - c.okShare) / 3))
			wantRule(t, func(sink graph.Sink) error {
				for i := range c.nodes {
					properties := graph.Properties{"tier": tiers[i%3], "status": "ok"}
					if round := i / 3; round%lateEvery == 0 && i%3 == 1+round/lateEvery%2 {
						properties["status"] = "late"
					}
					if err := sink.AddNode(graph.Node{ID: fmt.Sprint(i), Labels: []string{"Account"}, Properties: properties}); err != nil {
						return err
					}
				}
				return nil
			}, `WHERE account.tier = "gold" REQUIRE account.status = "ok";`)
		})
	}
}

// Each product is in many matches, and the gold customers, who come last, find it in none first.
func TestMoreNodesNeverLoseARuleAcrossAnEdge(t *testing.T) {
	const nodes = 3000
	random, g := rand.New(rand.NewPCG(1, 1)), &graph.Graph{}
	for range nodes {
		addNode(g, "Product", graph.Properties{"status": status(random, 0.98)})
	}
	for i := range nodes {
		tier := tiers[2-3*i/nodes]
		customer := addNode(g, "Customer", graph.Properties{"tier": tier})
		for range 10 {
			if product := random.Int32N(nodes); tier != "gold" || g.Nodes[product].Properties["status"] == "ok" {
				g.Edges = append(g.Edges, graph.Edge{From: customer, To: product, Type: "BOUGHT"})
			}
		}
	}
	wantRule(t, g.Send, `WHERE customer.tier = "gold" REQUIRE product.status = "ok";`)
}

func TestMoreNodesNeverLoseACopiedValue(t *testing.T) {
	const cities = 100
	random, g := rand.New(rand.NewPCG(1, 1)), &graph.Graph{}
	for i := range cities {
		addNode(g, "City", graph.Properties{"country": []string{"abroad", "home"}[min(i, 1)]})
	}
	for range 5000 {
		city := random.Int32N(cities)
		customer := addNode(g, "Customer", graph.Properties{"country": g.Nodes[city].Properties["country"]})
		g.Edges = append(g.Edges, graph.Edge{From: customer, To: city, Type: "LIVES_IN"})
	}
	wantRule(t, g.Send, `REQUIRE customer.country = city.country;`)
}

// lopsidedNoise has independent values of which one is nearly everywhere, and hubs
// that hold much of the edges. Whatever value the hubs have is then commoner among
// the matches than among the nodes.
func lopsidedNoise(seed uint64, nodes int32) *graph.Graph {
	random, g := rand.New(rand.NewPCG(seed, 4)), &graph.Graph{}
	for _, label := range []string{"A", "B"} {
		for range nodes {
			addNode(g, label, graph.Properties{"tier": tiers[random.IntN(3)], "status": status(random, 0.97), "audit": status(random, 0.995)})
		}
	}
	for i := range 3 * nodes {
		target := random.Int32N(nodes)
		if i%3 > 0 {
			target = random.Int32N(5)
		}
		g.Edges = append(g.Edges, graph.Edge{From: random.Int32N(nodes), To: nodes + target, Type: "T"})
	}
	return g
}

func TestLargeNoiseHasNoRulesWithAPremiseOrAnEdge(t *testing.T) {
	for seed := range uint64(6) {
		g := miningtest.Load(t, lopsidedNoise(seed, 30_000).Send)
		for _, minConfidence := range []float64{1, 0.99, 0.95} {
			options := miningtest.Options(func(o *mining.Options) { o.MinConfidence, o.MaxEdges = minConfidence, 1 })
			for _, found := range miningtest.Discover(t, g, options).Rules {
				// That nearly every node has one value is a fact, and no accident.
				if source := found.Rule.Source; len(source.Nodes) > 1 || len(source.Where) > 0 {
					t.Errorf("seed %d, confidence %g: %s", seed, minConfidence, found.Rule)
				}
			}
		}
	}
}

package mining_test

import (
	"fmt"
	"maps"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/mining"
	"collider/internal/rules/mining/miningtest"
	"collider/internal/rules/ruletest"
	"collider/internal/study/shop"
	"collider/internal/testkit/dataset/public"
	"collider/internal/testkit/measure"
	"collider/internal/testkit/peer"
)

// plainShop is a shop that GfdMiner can take: its values are single words, and
// since the miner's edges have no direction, none joins two nodes of one label.
func plainShop(regions int, keep ...string) *graph.Graph {
	g := &shop.New(regions, 0, 1).Graph
	for _, node := range g.Nodes {
		maps.DeleteFunc(node.Properties, func(name string, _ any) bool { return !slices.Contains(keep, name) })
		for name, value := range node.Properties {
			node.Properties[name] = "v" + strings.ReplaceAll(fmt.Sprint(value), " ", "")
		}
	}
	g.Edges = slices.DeleteFunc(g.Edges, func(e graph.Edge) bool { return e.Type == "REFERRED" || e.Type == "CONTAINS" })
	return g
}

func asDOT(g *graph.Graph) string {
	var dot strings.Builder
	for i, node := range g.Nodes {
		fmt.Fprintf(&dot, "%d[label=%s", i, node.Labels[0])
		for _, name := range slices.Sorted(maps.Keys(node.Properties)) {
			fmt.Fprintf(&dot, " %s=%s", name, node.Properties[name])
		}
		dot.WriteString("];\n")
	}
	for _, e := range g.Edges {
		fmt.Fprintf(&dot, "%d--%d [label=%s];\n", e.From, e.To, e.Type)
	}
	return "graph G {\n" + dot.String() + "}\n"
}

var (
	dotNode     = regexp.MustCompile(`(?m)^(\d+)\[label=(\w+)\]`)
	dotEdge     = regexp.MustCompile(`(\d+)--(\d+) \[label=(\w+)\]`)
	dotProperty = regexp.MustCompile(`\d+\.\w+`)
	dotConstant = regexp.MustCompile(`=(v\w+)`)
)

// fromGfdMiner reads a line of premises, a line of conclusions and a pattern, as a rule for each conclusion.
func fromGfdMiner(b *testing.B, g *graph.Graph, text string) (ruleSet []rules.Rule) {
	var paths, where []string
	labels := map[string]string{}
	for _, node := range dotNode.FindAllStringSubmatch(text, -1) {
		for other, label := range labels {
			if label == node[2] {
				where = append(where, fmt.Sprintf("v%s <> v%s", other, node[1]))
			}
		}
		labels[node[1]], paths = node[2], append(paths, fmt.Sprintf("(v%s:%s)", node[1], node[2]))
	}
	for _, e := range dotEdge.FindAllStringSubmatch(text, -1) {
		sample := g.Edges[slices.IndexFunc(g.Edges, func(other graph.Edge) bool { return other.Type == e[3] })]
		if g.Nodes[sample.From].Labels[0] != labels[e[1]] {
			e[1], e[2] = e[2], e[1]
		}
		paths = append(paths, fmt.Sprintf("(v%s)-[:%s]->(v%s)", e[1], e[3], e[2]))
	}
	lines := strings.Split(dotProperty.ReplaceAllString(dotConstant.ReplaceAllString(text, `="$1"`), "v$0"), "\n")
	source := strings.Join(paths, ", ")
	where = append(where, strings.Fields(lines[0])...)
	if len(where) > 0 {
		source += " WHERE " + strings.Join(where, " AND ")
	}
	for conclusion := range strings.FieldsSeq(lines[1]) {
		ruleSet = append(ruleSet, ruletest.Parse(b, "FOR "+source+" REQUIRE "+conclusion)...)
	}
	return ruleSet
}

// BenchmarkBesideGfdMiner runs both miners on one core, and sorts GfdMiner's rules
// by what Collider's cover makes of them.
func BenchmarkBesideGfdMiner(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	for _, size := range []struct{ regions, nodes int }{{20, 2}, {3, 3}} {
		b.Run(fmt.Sprintf("nodes=%d/pattern=%d", size.regions*shop.NodesPerRegion, size.nodes), func(b *testing.B) {
			g := plainShop(size.regions, "country", "currency", "customs", "kind", "status", "tier")
			options := miningtest.Options(func(o *mining.Options) {
				o.Kind, o.Exhaustive, o.MinSupport, o.MaxEdges, o.TopValues, o.MaxPremises = mining.GFD, true, 1, size.nodes-1, 10, 6
			})
			started := time.Now()
			cover := miningtest.Rules(miningtest.Discover(b, miningtest.Load(b, g.Send), options))
			took := time.Since(started)
			theirs := peer.Run[struct {
				Seconds float64
				Rules   []string
			}](b, "gfd_miner.py", map[string]any{"dot": asDOT(g), "nodes": size.nodes, "frequency": options.MinMatches})

			var follow, rare, untrue float64
			for _, text := range theirs.Rules {
				for _, r := range fromGfdMiner(b, g, text) {
					if implied(g, cover, r) {
						follow++
					} else if support, exceptions := judge(g, r); exceptions > 0 {
						untrue++
					} else if support < options.MinMatches {
						rare++
					} else {
						b.Errorf("the cover lacks %s", r)
					}
				}
			}
			b.ReportMetric(float64(took), "ns/op")
			measure.AtLeast(b, 10, theirs.Seconds/took.Seconds(), "times-as-fast")
			b.ReportMetric(float64(len(cover)), "our-rules")
			b.ReportMetric(follow, "theirs-implied")
			b.ReportMetric(rare, "theirs-too-rare")
			b.ReportMetric(untrue, "theirs-untrue")
		})
	}
}

// BenchmarkTwoCores times default discovery on a graph that is in memory.
func BenchmarkTwoCores(b *testing.B) {
	for name, read := range map[string]func(testing.TB) *graph.Graph{"ldbc": public.LDBC, "four-area": public.FourArea} {
		b.Run(name, func(b *testing.B) {
			g := miningtest.Load(b, read(b).Send)
			fastest := func(cores int) time.Duration {
				defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
				var times []time.Duration
				for range 5 {
					runtime.GC()
					started := time.Now()
					miningtest.Discover(b, g, miningtest.Options())
					times = append(times, time.Since(started))
				}
				return slices.Min(times)
			}
			one, two := fastest(1), fastest(2)
			b.ReportMetric(float64(two), "ns/op")
			measure.AtLeast(b, 1.5, one.Seconds()/two.Seconds(), "times-one-core")
		})
	}
}

package leiden_test

import (
	"fmt"
	"testing"
	"time"

	"collider/internal/graph"
	"collider/internal/rules/mining/leiden"
	"collider/internal/testkit/dataset/public"
	"collider/internal/testkit/measure"
	"collider/internal/testkit/peer"
)

// BenchmarkBesideLeidenalg scores both libraries' communities with the same
// function, over three seeds, at the graph's density and at a higher resolution.
func BenchmarkBesideLeidenalg(b *testing.B) {
	seeds := []uint64{1, 2, 3}
	for _, data := range []struct {
		name string
		read func(testing.TB) *graph.Graph
	}{{"citeseer", public.Citeseer}, {"ldbc", public.LDBC}, {"four-area", public.FourArea}} {
		g := data.read(b)
		var arcs []graph.Arc
		for _, e := range g.Edges {
			arcs = append(arcs, graph.Arc{From: e.From, To: e.To})
		}
		nodes := len(g.Nodes)
		for _, resolution := range []float64{2 * float64(len(arcs)) / float64(nodes*(nodes-1)), 0.05} {
			b.Run(fmt.Sprintf("%s/%.2g", data.name, resolution), func(b *testing.B) {
				var quality, theirQuality, seconds, theirSeconds float64
				for i, theirs := range peer.Run[[]struct {
					Seconds   float64
					Community []int32
				}](b, "communities.py", map[string]any{"nodes": nodes, "arcs": arcs, "resolution": resolution, "seeds": seeds}) {
					started := time.Now()
					community := partition(b, nodes, arcs, resolution, seeds[i])
					seconds, theirSeconds = seconds+time.Since(started).Seconds(), theirSeconds+theirs.Seconds
					quality += leiden.Quality(arcs, community, resolution)
					theirQuality += leiden.Quality(arcs, theirs.Community, resolution)
				}
				b.ReportMetric(1e9*seconds/float64(len(seeds)), "ns/op")
				measure.AtLeast(b, 99, 100*quality/theirQuality, "%-of-quality")
				measure.AtLeast(b, 1, theirSeconds/seconds, "times-as-fast")
			})
		}
	}
}

package discovery_test

import (
	"fmt"
	"testing"
	"time"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/base/settings"
	"collider/internal/graph"
	"collider/internal/testkit/dataset/public"
	"collider/internal/testkit/measure"
)

// BenchmarkDefaultDiscovery sends the empty request:
// first when the graph must be read from Neo4j, and then when it is in memory.
func BenchmarkDefaultDiscovery(b *testing.B) {
	for _, data := range []struct {
		name string
		read func(testing.TB) *graph.Graph
	}{{"ldbc", public.LDBC}, {"four-area", public.FourArea}} {
		for _, copies := range []int{1, 10} {
			b.Run(fmt.Sprintf("%s/x%d", data.name, copies), func(b *testing.B) {
				s := apitest.Start(b, func(c *apitest.Config) { c.API.Limits.Timeout = 10 * time.Minute })
				name := s.Store(public.Times(data.read(b), copies))
				peak := measure.PeakMiB(func() {
					first, again := discover(s, name, request{}), discover(s, name, request{})
					b.ReportMetric(0, "ns/op")
					measure.AtMost(b, settings.Defaults[api.Limits]().Timeout.Seconds(), first.TimingsMS["total"]/1000, "s-first")
					b.ReportMetric(again.TimingsMS["total"], "ms-again")
					b.ReportMetric(float64(first.Total), "rules")
					b.ReportMetric(float64(len(first.Skipped)), "skipped")
				})
				measure.AtMost(b, 2048, peak, "peak-MiB")
			})
		}
	}
}

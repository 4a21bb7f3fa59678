package discovery_test

import (
	"fmt"
	"runtime/debug"
	"runtime/metrics"
	"testing"
	"time"

	"collider/api/apitest"
	"collider/internal/graph"
	"collider/internal/mining/miningtest"
)

// peakMemory returns the most that the process held from the system while work ran.
func peakMemory(work func()) (peak uint64) {
	debug.FreeOSMemory()
	done := make(chan struct{})
	sampled := make(chan uint64)
	go func() {
		samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
		var most uint64
		for {
			metrics.Read(samples)
			most = max(most, samples[0].Value.Uint64()-samples[1].Value.Uint64())
			select {
			case <-done:
				sampled <- most
				return
			case <-time.After(5 * time.Millisecond):
			}
		}
	}()
	defer func() {
		close(done)
		peak = <-sampled
	}()
	work()
	return peak
}

// BenchmarkDefaultDiscovery sends the empty request, under the default timeout:
// first when the graph must be read from Neo4j, and then when it is in memory.
func BenchmarkDefaultDiscovery(b *testing.B) {
	for _, data := range []struct {
		name string
		read func(testing.TB) *graph.Graph
	}{{"ldbc", miningtest.LDBC}, {"four-area", miningtest.FourArea}} {
		for _, copies := range []int{1, 10} {
			b.Run(fmt.Sprintf("%s/x%d", data.name, copies), func(b *testing.B) {
				s := apitest.Start(b)
				name := s.Store(miningtest.Times(data.read(b), copies))
				peak := peakMemory(func() {
					first, again := discover(s, name, request{}), discover(s, name, request{})
					b.ReportMetric(1e6*first.TimingsMS["total"], "ns/op")
					b.ReportMetric(again.TimingsMS["total"], "ms-again")
					b.ReportMetric(float64(first.Total), "rules")
					b.ReportMetric(float64(len(first.Skipped)), "skipped")
				})
				b.ReportMetric(float64(peak>>20), "peak-MiB")
			})
		}
	}
}

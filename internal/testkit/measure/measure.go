// Package measure takes the times and the memory that benchmarks report, and sets
// them beside their targets (target.go).
package measure

import (
	"cmp"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"time"
)

// Time returns how long some work takes.
func Time(work func()) time.Duration {
	started := time.Now()
	work()
	return time.Since(started)
}

// MedianTime returns the median time of several runs.
func MedianTime(runs int, work func()) time.Duration {
	times := make([]time.Duration, runs)
	for i := range times {
		times[i] = Time(work)
	}
	return Median(times)
}

// WarmUp repeats some work for as long as Java needs, on two cores, to compile
// the parts of Neo4j that it uses.
func WarmUp(work func()) {
	for started := time.Now(); time.Since(started) < 90*time.Second; {
		work()
	}
}

// Median returns the middle value, or the upper of two.
func Median[T cmp.Ordered](values []T) T {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

// Milliseconds keeps the fraction that Duration.Milliseconds drops.
func Milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

// PeakMiB returns the most memory that this process held from the system during some work.
func PeakMiB(work func()) (peak float64) {
	debug.FreeOSMemory()
	done, sampled := make(chan struct{}), make(chan float64)
	go func() {
		samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
		var most uint64
		for {
			metrics.Read(samples)
			most = max(most, samples[0].Value.Uint64()-samples[1].Value.Uint64())
			select {
			case <-done:
				sampled <- float64(most) / (1 << 20)
				return
			case <-time.After(5 * time.Millisecond):
			}
		}
	}()
	// Deferred, since work may end its goroutine by failing the benchmark.
	defer func() {
		close(done)
		peak = <-sampled
	}()
	work()
	return 0
}

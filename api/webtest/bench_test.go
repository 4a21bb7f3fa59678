package webtest

import (
	"slices"
	"testing"
	"time"

	"collider/internal/testkit/dataset"
	"collider/internal/testkit/measure"
)

// timeClick clicks a node, and returns the milliseconds until the frame after its new colours.
const timeClick = `async (index) => {
	const nodes = document.querySelectorAll('.node:not([data-state="x"])');
	const node = nodes[index % nodes.length], before = node.dataset.state === "z", started = performance.now();
	await new Promise((resolve) => {
		new MutationObserver(() => (node.dataset.state === "z") !== before && resolve()).observe(node, {attributes: true});
		node.dispatchEvent(new MouseEvent("click"));
	});
	await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
	return performance.now() - started;
}`

// BenchmarkClick measures the causal view on two large graphs, beside a small one.
func BenchmarkClick(b *testing.B) {
	for _, c := range []struct{ name, file string }{
		{"asia", "causal/bif/asia.bif"}, {"munin", "causal/bif/munin.bif.gz"}, {"LF2", "causal/synthetic/LF2.csv.gz"},
	} {
		b.Run(c.name, func(b *testing.B) {
			const clicks = 41
			p := newPage(b)
			name := p.ImportFile(dataset.Path(b, c.file))
			started := time.Now()
			p.open("causal", "graph", name)
			p.click(".node", "")
			p.see(verdict, "d-separated")
			b.ReportMetric(float64(time.Since(started).Milliseconds()), "ms-to-first-answer")

			p.click(".board .switcher button", "Z")
			var times []float64
			routes := p.requests(func() {
				for i := range clicks {
					times = append(times, call[float64](p, timeClick, i))
				}
			})
			slices.Sort(times)
			b.ReportMetric(times[clicks/2], "median-ms/click")
			b.ReportMetric(times[clicks-1], "worst-ms/click")
			measure.AtMost(b, 1, float64(len(routes))/clicks, "requests/click")
			b.ReportMetric(0, "ns/op")
		})
	}
}

//go:build unix

package systemtest

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"strings"
	"testing"
	"time"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/testkit/measure"
)

// BenchmarkQuickBesideHeavy times one client while runs that keep the processor
// busy fill the heavy lane, and then how long those take to stop.
func BenchmarkQuickBesideHeavy(b *testing.B) {
	emptyDatabase(b)
	s := serve(b, "--max-heavy=4")
	put(s.Server, "long", chain("n", 100_000))
	var questions []string
	for i := range 10_000 {
		questions = append(questions, fmt.Sprintf(`{"x": ["n%d"], "y": ["n%d"], "z": ["n99999"]}`, i, 99_998-i))
	}
	batch := `{"queries": [` + strings.Join(questions, ",") + `]}`
	subjects := []*subject{newSubject(rand.New(rand.NewPCG(1, 1)))}
	client := []*loadClient{{path: "/v1/graphs/quick", random: rand.New(rand.NewPCG(2, 2)), stored: subjects[0], onlyAsks: true}}
	put(s.Server, "quick", subjects[0].file)
	drive(b, s.URL, client, subjects, 20*time.Second)

	for b.Loop() {
		_, alone := drive(b, s.URL, client, subjects, 3*time.Second)
		var runs []string
		for range 30 {
			runs = append(runs, s.StartRun(http.MethodPost, "/v1/graphs/long/dsep/batch", batch).ID)
		}
		_, beside := drive(b, s.URL, client, subjects, 10*time.Second)
		// The figures mean little if the runs ended before the client did.
		measure.AtLeast(b, 4, s.Metric(`collider_lane_working{lane="heavy"}`), "runs-at-the-end")
		var slowest time.Duration
		for _, id := range runs {
			started := time.Now()
			if run := apitest.Decode[api.Run](s.Do(http.MethodPost, "/v1/runs/"+id+"/cancel", nil)); run.Status == "running" {
				b.Fatalf("run %s did not stop", id)
			}
			slowest = max(slowest, time.Since(started))
		}
		b.ReportMetric(slowest.Seconds()*1000, "ms-to-cancel")
		for _, kind := range []string{"cypher", "memory"} {
			b.ReportMetric(percentile(alone[kind], 50), "ms-alone-"+kind)
			b.ReportMetric(percentile(beside[kind], 50), "ms-p50-"+kind)
			b.ReportMetric(percentile(beside[kind], 99), "ms-p99-"+kind)
		}
	}
}

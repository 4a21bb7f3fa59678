//go:build unix

package systemtest

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/causal/causaltest"
	"collider/internal/testkit/measure"
)

const (
	loadClients = 64
	loadNodes   = 200
	// importEvery is the mean number of requests between a client's imports.
	importEvery = 50
)

// subject is a graph, with questions about it and their answers from Bayes-Ball.
type subject struct {
	file      string
	edges     int
	questions []api.DsepQuestion
	answers   [][]string
}

func newSubject(random *rand.Rand) *subject {
	names := func(nodes []int32) []string {
		ids := make([]string, len(nodes))
		for i, v := range nodes {
			ids[i] = fmt.Sprintf("v%03d", v)
		}
		return ids
	}
	g := causaltest.Random(random, loadNodes, 0.02, 0)
	var file strings.Builder
	file.WriteString("dag {\n")
	for v := range int32(loadNodes) {
		fmt.Fprintln(&file, names([]int32{v})[0])
	}
	for _, arc := range g.Directed {
		fmt.Fprintln(&file, strings.Join(names([]int32{arc.From, arc.To}), " -> "))
	}
	s := &subject{file: file.String() + "}", edges: len(g.Directed)}
	for range 200 {
		sets := causaltest.Draw(random, loadNodes, 2, 5)
		s.questions = append(s.questions, api.DsepQuestion{X: names(sets[0]), Z: names(sets[1])})
		s.answers = append(s.answers, names(g.SeparatedNodes(sets[0], sets[1])))
	}
	return s
}

// loadClient replaces a graph of its own now and then, and asks about it in between.
type loadClient struct {
	path      string
	random    *rand.Rand
	stored    *subject
	latencies map[string][]time.Duration
	// onlyAsks keeps it out of the heavy lane, which imports take.
	onlyAsks bool
}

// step makes one request, and checks its reply.
func (c *loadClient) step(ctx context.Context, s *apitest.Server, subjects []*subject) error {
	var reply struct {
		Edges          int
		SeparatedNodes []string `json:"separated_nodes"`
	}
	send := func(kind, method, path string, body any) error {
		started := time.Now()
		response, err := s.Try(ctx, method, path, body)
		c.latencies[kind] = append(c.latencies[kind], time.Since(started))
		if err != nil {
			return fmt.Errorf("%s: %w", kind, err)
		}
		if response.Status > http.StatusCreated {
			return fmt.Errorf("%s: status %d: %s", kind, response.Status, response.Body)
		}
		return json.Unmarshal(response.Body, &reply)
	}
	if c.stored == nil || !c.onlyAsks && c.random.IntN(importEvery) == 0 {
		c.stored = subjects[c.random.IntN(len(subjects))]
		if err := send("import", http.MethodPut, c.path, c.stored.file); err != nil || reply.Edges == c.stored.edges {
			return err
		}
		return fmt.Errorf("%d edges were imported, want %d", reply.Edges, c.stored.edges)
	}
	i, engine := c.random.IntN(len(c.stored.questions)), []string{"cypher", "memory"}[c.random.IntN(2)]
	question := map[string]any{"x": c.stored.questions[i].X, "z": c.stored.questions[i].Z, "engine": engine}
	if err := send(engine, http.MethodPost, c.path+"/dsep", question); err != nil || slices.Equal(reply.SeparatedNodes, c.stored.answers[i]) {
		return err
	}
	return fmt.Errorf("%v: got %v, want %v", question, reply.SeparatedNodes, c.stored.answers[i])
}

// drive lets the clients work for a time, and returns their requests a second
// and their sorted latencies.
func drive(b *testing.B, address string, clients []*loadClient, subjects []*subject, duration time.Duration,
) (float64, map[string][]time.Duration) {
	s := apitest.At(b, address)
	defer s.CloseConnections()
	group, ctx := errgroup.WithContext(b.Context())
	started := time.Now()
	for _, c := range clients {
		c.latencies = map[string][]time.Duration{}
		group.Go(func() (err error) {
			for err == nil && time.Since(started) < duration {
				err = c.step(ctx, s, subjects)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		b.Fatal(err)
	}
	took, latencies := time.Since(started), map[string][]time.Duration{}
	for _, c := range clients {
		for kind, own := range c.latencies {
			latencies[kind], latencies["all"] = append(latencies[kind], own...), append(latencies["all"], own...)
		}
	}
	for _, durations := range latencies {
		slices.Sort(durations)
	}
	return float64(len(latencies["all"])) / took.Seconds(), latencies
}

// percentile returns milliseconds.
func percentile(sorted []time.Duration, percent int) float64 {
	return sorted[len(sorted)*percent/100].Seconds() * 1000
}

// BenchmarkLoad mixes d-separation queries on both engines with imports. Any
// wrong answer and any error, busy included, fails it.
func BenchmarkLoad(b *testing.B) {
	const mebibyte = 1 << 20
	emptyDatabase(b)
	s := serve(b, "--collect-every=15s", "--retire-after=5s")
	random := rand.New(rand.NewPCG(1, 1))
	subjects, clients := make([]*subject, 8), make([]*loadClient, loadClients)
	for i := range subjects {
		subjects[i] = newSubject(random)
	}
	for i := range clients {
		clients[i] = &loadClient{path: fmt.Sprint("/v1/graphs/load-", i), random: rand.New(rand.NewPCG(2, uint64(i)))}
	}
	idleGoroutines := s.Metric("go_goroutines")
	// One client leaves Java a core to compile on. Then groups, since all begin with an import.
	measure.WarmUp(func() { drive(b, s.URL, clients[:1], subjects, time.Second) })
	for group := range slices.Chunk(clients, loadClients/4) {
		drive(b, s.URL, group, subjects, 10*time.Second)
	}

	for b.Loop() {
		aloneBefore, _ := drive(b, s.URL, clients[:1], subjects, 10*time.Second)
		sample := make(chan float64, 1)
		timer := time.AfterFunc(20*time.Second, func() { sample <- s.Metric("process_resident_memory_bytes") })
		b.Cleanup(func() { timer.Stop() })
		rate, latencies := drive(b, s.URL, clients, subjects, time.Minute)
		early, late := <-sample, s.Metric("process_resident_memory_bytes")
		aloneAfter, alone := drive(b, s.URL, clients[:1], subjects, 10*time.Second)

		b.ReportMetric(rate, "requests/s")
		b.ReportMetric(max(aloneBefore, aloneAfter), "requests/s-alone")
		measure.AtLeast(b, 1.5, rate/max(aloneBefore, aloneAfter), "x-one-client")
		b.ReportMetric(early/mebibyte, "MiB-at-20s")
		b.ReportMetric(late/mebibyte, "MiB-at-60s")
		for kind, sorted := range latencies {
			b.ReportMetric(percentile(sorted, 50), "ms-p50-"+kind)
			b.ReportMetric(percentile(sorted, 99), "ms-p99-"+kind)
			b.ReportMetric(percentile(alone[kind], 50), "ms-alone-"+kind)
		}
		measure.AtMost(b, 1.25, late/early, "x-memory")
	}
	// Connections take a moment to close.
	for started := time.Now(); s.Metric("go_goroutines") > idleGoroutines && time.Since(started) < time.Minute; {
		time.Sleep(100 * time.Millisecond)
	}
	measure.AtMost(b, 0, s.Metric("go_goroutines")-idleGoroutines, "goroutines-left")
}

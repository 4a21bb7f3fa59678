package dsep

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"collider/api"
	"collider/internal/cli/client"
	"collider/internal/cli/console"
	"collider/service/causal"
)

// quicklyCopiedEdges are materialized well within a synchronous request.
const quicklyCopiedEdges = 100_000

// sizes returns the distinct sizes that sets take in this graph, rising.
func (g studied) sizes(of []setSize) []int {
	var sizes []int
	for _, size := range of {
		sizes = append(sizes, size.of(len(g.ids)))
	}
	slices.Sort(sizes)
	return slices.Compact(sizes)
}

// draw returns questions with random disjoint X and Z of these sizes.
func (g studied) draw(seed uint64, count, x, z int) []api.DsepQuestion {
	random := rand.New(rand.NewPCG(seed, uint64(x)<<32|uint64(z)))
	questions := make([]api.DsepQuestion, count)
	for i := range questions {
		ids := make([]string, x+z)
		for j, v := range random.Perm(len(g.ids))[:x+z] {
			ids[j] = g.ids[v]
		}
		questions[i] = api.DsepQuestion{X: ids[:x], Z: ids[x:]}
	}
	return questions
}

// study measures every cell of one graph, and adds to the results.
func (b *Command) study(ctx context.Context, c *console.Console, g studied, results *dsepResults) error {
	methods := slices.DeleteFunc(slices.Clone(b.Methods), func(method string) bool {
		return method == string(causal.PathEnumeration) && g.edges > b.MaxPathEdges
	})
	var cells [][2]int
	for _, x := range g.sizes(b.XSizes) {
		for _, z := range g.sizes(b.ZSizes) {
			if x > 0 && x+z <= len(g.ids) {
				cells = append(cells, [2]int{x, z})
			}
		}
	}
	if len(cells) == 0 {
		return nil
	}
	// One question that is not counted fills the server's cache and Neo4j's plans.
	last := cells[len(cells)-1]
	if _, err := b.measure(ctx, c, g, methods, g.draw(b.Seed+1, 1, last[0], last[1])); err != nil {
		return err
	}
	for i, cell := range cells {
		c.Notef("%s, cell %d of %d: |X| = %d, |Z| = %d\n", g.title, i+1, len(cells), cell[0], cell[1])
		measured, err := b.measure(ctx, c, g, methods, g.draw(b.Seed, b.Repeats, cell[0], cell[1]))
		if err != nil {
			return err
		}
		*results = append(*results, measured...)
	}
	return nil
}

// measure puts the same questions to each method, and fails if two disagree.
func (b *Command) measure(ctx context.Context, c *console.Console, g studied, methods []string, questions []api.DsepQuestion) (results dsepResults, err error) {
	agreed := map[int][]string{}
	for _, method := range methods {
		trials, err := b.try(ctx, c, g, method, questions)
		if err != nil {
			return nil, fmt.Errorf("%s on %s: %w", method, g.title, err)
		}
		for i, trial := range trials {
			if trial.Answer == nil {
				continue
			}
			if earlier, answered := agreed[i]; answered && !slices.Equal(earlier, trial.Answer.SeparatedNodes) {
				return nil, fmt.Errorf("%s disagrees with the methods before it on %s, for x %s and z %s", method, g.title, console.Set(questions[i].X), console.Set(questions[i].Z))
			}
			agreed[i] = trial.Answer.SeparatedNodes
		}
		result := dsepResult{Graph: g.title, Nodes: len(g.ids), Edges: g.edges, X: len(questions[0].X), Z: len(questions[0].Z), Method: method}
		results = append(results, result.of(trials))
	}
	return results, nil
}

// try returns the answers of one method, with the server's own timings.
func (b *Command) try(ctx context.Context, c *console.Console, g studied, method string, questions []api.DsepQuestion) (trials []api.BaselineTrial, err error) {
	if baseline := causal.Baseline(method); baseline == causal.InPlace || baseline == causal.PathEnumeration {
		series := client.Analysis(g.name, "dsep/baseline", api.BaselineRequest{Baseline: baseline, Queries: questions, TimeLimitSeconds: b.TimeLimit.Seconds()})
		series.Async = true
		reply, err := client.Call[api.BaselineReply](ctx, c, b.Client, series)
		if err != nil {
			return nil, err
		}
		return reply.Results, nil
	}
	for _, question := range questions {
		body := api.DsepRequest{DsepQuestion: question, Materialize: method == "materialize"}
		if !body.Materialize {
			body.Engine = causal.Engine(method)
		}
		asked := client.Analysis(g.name, "dsep", body)
		// The total of an asynchronous run includes storing its record.
		asked.Async = body.Materialize && g.edges > quicklyCopiedEdges
		reply, err := client.Call[api.DsepReply](ctx, c, b.Client, asked)
		if err != nil {
			return nil, err
		}
		if reply.Run != "" {
			b.Discard(ctx, c, client.RunPath(reply.Run, ""))
		}
		trials = append(trials, api.BaselineTrial{Answer: &reply.DsepAnswer, TimingsMS: reply.TimingsMS})
	}
	return trials, nil
}

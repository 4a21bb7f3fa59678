package robustness

import (
	"context"
	"errors"
	"slices"

	"collider/api"
	"collider/internal/cli/client"
	"collider/internal/cli/console"
	"collider/internal/similarity"
)

// rankingLength is the length of the rankings that are compared.
const rankingLength = 10

// method is a measure with its pattern before and after the transformation.
type method struct {
	name          string
	measure       similarity.Measure
	before, after string
}

// methods returns the methods that apply to a scenario, given its pattern as translated
// for the new schema.
func (s Scenario) methods(translated string) []method {
	baselines := []method{
		{"HeteSim", similarity.HeteSim, s.Pattern, s.Closest},
		{"RWR", similarity.RWR, "", ""},
		{"SimRank", similarity.SimRank, "", ""},
	}
	rwrOnPattern := method{"RWR on pattern", similarity.RWR, s.Pattern, translated}
	if s.From != s.To {
		// Between two kinds of node, the paper gives RelSim the formula of HeteSim.
		return slices.Concat([]method{{"RelSim", similarity.HeteSim, s.Pattern, translated}}, baselines, []method{rwrOnPattern})
	}
	return slices.Concat(
		[]method{{"RelSim", similarity.RelSim, s.Pattern, translated}, {"PathSim", similarity.PathSim, s.Pattern, s.Closest}},
		baselines,
		[]method{rwrOnPattern, {"SimRank on pattern", similarity.SimRank, s.Pattern, translated}},
	)
}

// variants are the names on the server of a scenario's three graphs. The lossy one
// is the transformed one without some of its edges.
type variants struct{ original, transformed, lossy string }

// measure returns a row for each method on one scenario.
func (b *Command) measure(ctx context.Context, c *console.Console, s Scenario) ([]Row, error) {
	prefix := client.ScratchName("robustness")
	graphs := variants{prefix, prefix + "-transformed", prefix + "-lossy"}
	names := []string{graphs.original, graphs.transformed, graphs.lossy}
	for _, name := range names {
		defer b.Discard(ctx, c, client.GraphPath(name, ""))
	}
	if err := b.store(ctx, c, s, graphs); err != nil {
		return nil, err
	}
	request := client.Analysis(graphs.original, "translate", api.TranslateRequest{Pattern: s.Pattern, Inverse: s.Inverse})
	translated, err := client.Call[api.TranslateReply](ctx, c, b.Client, request)
	if err != nil {
		return nil, err
	}

	nodes := s.Queries(b.Queries, b.Seed)
	var rows []Row
	for _, m := range s.methods(translated.Pattern) {
		row := Row{Scenario: s.Name, Method: m.name}
		rankings := map[string][][]string{} // by graph, and then by query node
		patterns := map[string]string{graphs.original: m.before, graphs.transformed: m.after, graphs.lossy: m.after}
		for _, name := range names {
			query := api.SimilarRequest{Pattern: patterns[name], Measure: string(m.measure), Label: s.To, K: rankingLength, Seed: b.Seed}
			for _, node := range nodes {
				query.Node = api.ID(node)
				reply, err := client.Call[api.SimilarReply](ctx, c, b.Client, client.Analysis(name, "similar", query))
				if err != nil {
					return nil, err
				}
				rankings[name] = append(rankings[name], idsOf(reply.Results))
				row.Estimated = row.Estimated || reply.ErrorBound > 0
			}
		}
		before, after := rankings[graphs.original], rankings[graphs.transformed]
		row.Invertible, row.Lossy = meanDistance(before, after), meanDistance(before, rankings[graphs.lossy])
		row.Before, row.After = s.meanQuality(nodes, before), s.meanQuality(nodes, after)
		rows = append(rows, row)
	}
	return rows, nil
}

// store puts a scenario's three graphs on the server.
func (b *Command) store(ctx context.Context, c *console.Console, s Scenario, graphs variants) error {
	if err := b.Upload(ctx, c, graphs.original, s.Graph.Send); err != nil {
		return err
	}
	body := api.TransformRequest{Into: graphs.transformed, Rules: s.Rules, Keep: s.Keep, Inverse: s.Inverse}
	reply, err := client.Call[api.TransformReply](ctx, c, b.Client, client.AsyncAnalysis(graphs.original, "transform", body))
	if err != nil {
		return err
	}
	if reply.Reason != "" {
		return errors.New("the transformation is not invertible: " + reply.Reason)
	}
	lossy, err := b.Download(ctx, graphs.transformed)
	if err != nil {
		return err
	}
	loseEdges(lossy, b.Loss, b.Seed)
	return b.Upload(ctx, c, graphs.lossy, lossy.Send)
}

func idsOf(ranking []api.SimilarNode) (ids []string) {
	for _, node := range ranking {
		ids = append(ids, node.ID)
	}
	return ids
}

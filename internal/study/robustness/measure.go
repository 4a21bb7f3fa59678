package robustness

import (
	"slices"

	"collider/internal/similarity"
)

// Depth is the length of the rankings that are compared.
const Depth = 10

// Version is one of the three graphs of a scenario.
type Version int

// The versions. Lossy is Transformed, less some edges.
const (
	Original Version = iota
	Transformed
	Lossy
)

// Query asks for the Depth best nodes with a scenario's label To.
type Query struct {
	Version       Version
	Measure       similarity.Measure
	Pattern, Node string
}

// Ranker answers a query, and says whether the scores were estimates.
type Ranker func(Query) (ids []string, estimated bool, err error)

// Row is the outcome for one method on one scenario: means over the queries.
type Row struct {
	Scenario  string `json:"scenario"`
	Method    string `json:"method"`
	Estimated bool   `json:"estimated"`
	// Invertible and Lossy compare those versions with the original.
	Invertible Distance `json:"invertible"`
	Lossy      Distance `json:"lossy"`
	// Before and After are the quality on the original and on the transformed
	// graph, where relevance is known.
	Before *Quality `json:"before,omitempty"`
	After  *Quality `json:"after,omitempty"`
}

// Distance is how far rankings moved.
type Distance struct {
	Top5  float64 `json:"kendall_top_5"`
	Top10 float64 `json:"kendall_top_10"`
	// Changed counts the queries whose rankings differ at all.
	Changed int `json:"changed"`
}

// Quality is how good rankings are.
type Quality struct {
	NDCG5  float64 `json:"ndcg_5"`
	NDCG10 float64 `json:"ndcg_10"`
	MRR    float64 `json:"mrr"`
}

// method is a measure with its pattern before and after the transformation.
type method struct {
	name          string
	measure       similarity.Measure
	before, after string
}

func (s Scenario) methods(translated string) []method {
	peers := []method{
		{"HeteSim", similarity.HeteSim, s.Pattern, s.Closest},
		{"RWR", similarity.RWR, "", ""},
		{"SimRank", similarity.SimRank, "", ""},
	}
	rwrAlong := method{"RWR on pattern", similarity.RWR, s.Pattern, translated}
	if s.From != s.To {
		// Between two kinds of node, the paper gives RelSim the formula of HeteSim.
		return slices.Concat([]method{{"RelSim", similarity.HeteSim, s.Pattern, translated}}, peers, []method{rwrAlong})
	}
	return slices.Concat(
		[]method{{"RelSim", similarity.RelSim, s.Pattern, translated}, {"PathSim", similarity.PathSim, s.Pattern, s.Closest}},
		peers,
		[]method{rwrAlong, {"SimRank on pattern", similarity.SimRank, s.Pattern, translated}},
	)
}

// Measure runs every method on the three versions, given the scenario's pattern
// as translated for the new schema.
func (s Scenario) Measure(translated string, nodes []string, rank Ranker) ([]Row, error) {
	var rows []Row
	for _, m := range s.methods(translated) {
		row := Row{Scenario: s.Name, Method: m.name}
		var rankings [Lossy + 1][][]string
		for version, pattern := range []string{Original: m.before, Transformed: m.after, Lossy: m.after} {
			for _, node := range nodes {
				ids, estimated, err := rank(Query{Version(version), m.measure, pattern, node})
				if err != nil {
					return nil, err
				}
				rankings[version], row.Estimated = append(rankings[version], ids), row.Estimated || estimated
			}
		}
		row.Invertible, row.Lossy = distance(rankings[Original], rankings[Transformed]), distance(rankings[Original], rankings[Lossy])
		row.Before, row.After = s.quality(nodes, rankings[Original]), s.quality(nodes, rankings[Transformed])
		rows = append(rows, row)
	}
	return rows, nil
}

func distance(before, after [][]string) (d Distance) {
	for i, a := range before {
		b := after[i]
		d.Top5 += Kendall(a[:min(len(a), 5)], b[:min(len(b), 5)])
		d.Top10 += Kendall(a, b)
		if !slices.Equal(a, b) {
			d.Changed++
		}
	}
	queries := float64(max(len(before), 1))
	return Distance{d.Top5 / queries, d.Top10 / queries, d.Changed}
}

func (s Scenario) quality(nodes []string, rankings [][]string) *Quality {
	var sum Quality
	graded := 0.0
	for i, node := range nodes {
		if grades := s.Relevant[node]; grades != nil {
			graded++
			sum.NDCG5 += grades.NDCG(rankings[i], 5)
			sum.NDCG10 += grades.NDCG(rankings[i], Depth)
			sum.MRR += grades.ReciprocalRank(rankings[i])
		}
	}
	if graded == 0 {
		return nil
	}
	return &Quality{sum.NDCG5 / graded, sum.NDCG10 / graded, sum.MRR / graded}
}

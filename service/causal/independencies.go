package causal

import (
	"context"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/graph"
)

// Independency says that Z d-separates X from Y.
type Independency struct {
	X []string `json:"x"`
	Y []string `json:"y"`
	Z []string `json:"z"`
}

// Independencies is a list, which says whether a limit cut it short.
type Independencies struct {
	List      []Independency
	Truncated bool
}

// Independencies lists what a graph implies of its observed nodes: the minimal
// separators of each pair, or with basis set, the local Markov basis.
func (s *Service) Independencies(ctx context.Context, name string, edgeTypes []string, basis bool, limit int) (Independencies, error) {
	return withModel(ctx, s, name, edgeTypes, func(m *model) (Independencies, error) {
		list := m.PairIndependencies
		if basis {
			list = m.LocalIndependencies
			m.warnOfSelection(ctx, "the basis")
		} else if selected := m.summary.Marks[graph.Selected]; len(selected) > 0 {
			trace.Warn(ctx, "the graph marks %s as selected, so these hold in the selected sample: z is what to condition on besides", fault.List(selected))
		}
		found, err := list(ctx, s.limit(limit))
		answer := Independencies{make([]Independency, len(found.List)), found.Truncated}
		for i, item := range found.List {
			answer.List[i] = Independency{m.names.Of(item.X), m.names.Of(item.Y), m.names.Of(item.Z)}
		}
		if found.Truncated {
			s.warnOfCut(ctx, len(found.List), limit)
		}
		return answer, err
	})
}

// MarkovBlanket returns the fewest observed nodes that separate a node from all
// the other observed ones.
func (s *Service) MarkovBlanket(ctx context.Context, name string, edgeTypes []string, id string) ([]string, error) {
	return withModel(ctx, s, name, edgeTypes, func(m *model) ([]string, error) {
		node, err := m.names.Resolve(id)
		if err != nil {
			return nil, err
		}
		m.warnOfSelection(ctx, "a Markov blanket")
		return m.names.Of(m.MarkovBlanket(node[0])), nil
	})
}

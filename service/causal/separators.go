package causal

import (
	"cmp"
	"context"

	"collider/internal/base/trace"
	"collider/internal/causal"
)

// Choice says which sets a query wants.
type Choice struct {
	Kind             causal.Kind
	Include, Exclude []string
	// Limit is 0 for the server's default.
	Limit int
}

// Sets are sets of nodes, the smaller first. When there is none, Reason says why.
type Sets struct {
	Sets      [][]string
	Truncated bool
	Reason    string
	OpenPath  *OpenPath
}

// Separators finds sets that d-separate x from y: by default, one minimal set.
func (s *Service) Separators(ctx context.Context, name string, edgeTypes, x, y []string, choice Choice) (Sets, error) {
	return withModel(ctx, s, name, edgeTypes, func(m *model) (Sets, error) {
		sets, err := resolveSets(m.names, field{"x", x, true}, field{"y", y, true},
			field{"include", choice.Include, false}, field{"exclude", choice.Exclude, false})
		if err != nil {
			return Sets{}, err
		}
		m.warnOfSelection(ctx, "separators")
		found, err := m.Separators(ctx, causal.Query{
			X: sets[0], Y: sets[1], Include: sets[2], Exclude: sets[3], Kind: cmp.Or(choice.Kind, causal.Minimal), Limit: s.limit(choice.Limit),
		})
		return s.named(ctx, m, found, "", choice.Limit), err
	})
}

func (s *Service) named(ctx context.Context, m *model, found causal.Sets, effect causal.Effect, limit int) Sets {
	named := Sets{Sets: make([][]string, len(found.Sets)), Truncated: found.Truncated}
	for i, set := range found.Sets {
		named.Sets[i] = m.names.Of(set)
	}
	if found.Obstacle != nil {
		named.Reason, named.OpenPath = m.whyNot(found.Obstacle, effect)
	}
	if found.Truncated {
		s.warnOfCut(ctx, len(found.Sets), limit)
	}
	return named
}

// Separation is the verdict on a proposed separator.
type Separation struct {
	Separates, Minimal bool
	// Redundant are nodes of a separator that it can lose, all at once.
	Redundant []string
	OpenPath  *OpenPath
}

// CheckSeparator tests whether Z d-separates X from Y, and whether a part of it would.
func (s *Service) CheckSeparator(ctx context.Context, name string, edgeTypes []string, asked Question) (Separation, error) {
	return withModel(ctx, s, name, edgeTypes, func(m *model) (Separation, error) {
		sets, err := resolveSets(m.names, field{"x", asked.X, true}, field{"y", asked.Y, true}, field{"z", asked.Z, false})
		if err != nil {
			return Separation{}, err
		}
		q := question{sets[0], sets[1], sets[2]}
		m.warnOfMarks(ctx, q)
		if latent := shared(q.z, m.Marks.Latent); len(latent) > 0 {
			trace.Warn(ctx, "%s, so no data can be conditioned on this z", m.are(latent, "latent"))
		}
		if path := m.OpenPath(q.x, q.y, q.z); path != nil {
			return Separation{OpenPath: m.describe(path)}, nil
		}
		redundant := m.Redundant(q.x, q.y, q.z)
		return Separation{Separates: true, Minimal: len(redundant) == 0, Redundant: m.names.Of(redundant)}, nil
	})
}

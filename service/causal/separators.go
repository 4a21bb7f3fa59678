package causal

import (
	"cmp"
	"context"

	"collider/internal/base/trace"
	"collider/internal/causal"
)

// Choice says which sets a query wants.
type Choice struct {
	Kind causal.Kind
	// Every set holds the nodes of Include, and none of Exclude.
	Include, Exclude []string
	// Limit is 0 for the server's default.
	Limit int
}

// Sets are sets of nodes, the smaller first. When there is none, Reason says why,
// and OpenPath or Edge is what it speaks of, if anything.
type Sets struct {
	Sets      [][]string
	Truncated bool
	Reason    string
	OpenPath  *OpenPath
	Edge      *Edge
}

// Separators finds sets that d-separate x from y: by default, one minimal set.
func (s *Service) Separators(ctx context.Context, name string, edgeTypes, x, y []string, choice Choice) (Sets, error) {
	return withLoadedDAG(ctx, s, name, edgeTypes, onAncestors(x, y, choice.Include, choice.Exclude), func(d *loadedDAG) (Sets, error) {
		sets, err := d.resolveSets(ctx, field{"x", x, required}, field{"y", y, required},
			field{"include", choice.Include, optional}, field{"exclude", choice.Exclude, optional})
		if err != nil {
			return Sets{}, err
		}
		d.warnOfIgnoredSelection(ctx, "separators")
		q := causal.Query{X: sets[0], Y: sets[1], Include: sets[2], Exclude: sets[3], Limit: s.limit(choice.Limit)}
		q.Kind = cmp.Or(choice.Kind, causal.Minimal)
		found, err := d.Separators(ctx, q)
		return s.nameSets(ctx, d, found, causal.Total, choice.Limit), err
	})
}

// nameSets puts separators or adjustment sets in ids and words. The effect matters
// only to the wording for forbidden nodes, which separators do not have.
func (s *Service) nameSets(ctx context.Context, d *loadedDAG, found causal.Sets, effect causal.Effect, limit int) Sets {
	named := Sets{Sets: nameItems(ctx, s, found.List, limit, d.names.Of), Truncated: found.Truncated}
	if found.Obstacle != nil {
		named.Reason, named.OpenPath = d.whyNoSet(found.Obstacle, effect)
		named.Edge = d.unamenableEdge(found.Obstacle)
	}
	return named
}

// Separation is the verdict on a proposed separator.
type Separation struct {
	Separates, Minimal bool
	// Redundant are nodes that the separator can lose, all at once.
	Redundant []string
	OpenPath  *OpenPath
}

// CheckSeparator tests whether Z d-separates X from Y, and whether a part of it would.
func (s *Service) CheckSeparator(ctx context.Context, name string, edgeTypes []string, asked Question) (Separation, error) {
	return withLoadedDAG(ctx, s, name, edgeTypes, onAncestors(asked.X, asked.Y, asked.Z), func(d *loadedDAG) (Separation, error) {
		q, err := d.resolveQuestion(ctx, asked, required)
		if err != nil {
			return Separation{}, err
		}
		if latent := intersect(q.z, d.Marks.Latent); len(latent) > 0 {
			trace.Warn(ctx, "%s, so no data can be conditioned on this z", d.clause(latent, "latent"))
		}
		if path := d.OpenPath(q.x, q.y, q.z); path != nil {
			return Separation{OpenPath: d.describe(path)}, nil
		}
		redundant := d.Redundant(q.x, q.y, q.z)
		return Separation{Separates: true, Minimal: len(redundant) == 0, Redundant: d.names.Of(redundant)}, nil
	})
}

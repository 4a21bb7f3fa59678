package causal

import (
	"cmp"
	"context"

	"collider/internal/base/lists"
	"collider/internal/base/trace"
	"collider/internal/causal"
	"collider/internal/graph"
)

// PathKind says which of the open paths are wanted.
type PathKind = causal.PathKind

// ListedPath is an open path, and whether it carries the effect.
type ListedPath struct {
	OpenPath
	Kind PathKind `json:"kind" enum:"causal,biasing,open" doc:"A causal path has no arrowhead that points back toward x. In an undirected graph, open."`
}

// Paths are the open paths between two sets.
type Paths struct {
	Paths      []ListedPath `json:"paths" doc:"The shorter first."`
	Truncated  bool         `json:"truncated" doc:"Whether there may be more."`
	Edges      []Edge       `json:"edges" doc:"The edges on all such paths, listed or not."`
	EdgesExact bool         `json:"edges_exact" doc:"If false, some of the edges may lie on no such path."`
}

// Paths lists the paths from X to Y that Z leaves open: by default, of both kinds.
func (s *Service) Paths(ctx context.Context, name string, edgeTypes []string, asked Question, kind PathKind, limit int) (Paths, error) {
	kind = cmp.Or(kind, causal.OpenPaths)
	return withLoadedDAG(ctx, s, name, edgeTypes, onAncestors(asked.X, asked.Y, asked.Z), func(d *loadedDAG) (Paths, error) {
		if err := d.requireDirections("a " + string(kind) + " path"); err != nil && kind != causal.OpenPaths {
			return Paths{}, err
		}
		q, err := d.resolveQuestion(ctx, asked, required)
		if err != nil {
			return Paths{}, err
		}
		found, err := d.Paths(ctx, causal.PathQuery{X: q.x, Y: q.y, Z: q.z, Kind: kind, Limit: s.limit(limit), MaxSteps: s.limits.MaxPathSteps})
		if found.OutOfSteps {
			trace.Warn(ctx, "the list stops at %d; the server's --max-path-steps allows no longer search", len(found.Items))
		}
		if found.Loose {
			trace.Warn(ctx, "some of the edges may lie on no such path; the server's --max-path-steps allows no longer search")
		}
		paths := nameItems(ctx, s, found.List, limit, func(path *causal.Path) ListedPath {
			listed := ListedPath{*d.describe(path), causal.BiasingPaths}
			if d.class == graph.Undirected {
				listed.Kind = causal.OpenPaths
			} else if path.IsCausal() {
				listed.Kind = causal.CausalPaths
			}
			return listed
		})
		return Paths{paths, found.Truncated || found.OutOfSteps, lists.Map(found.Edges, d.nameEdge), !found.Loose}, err
	})
}

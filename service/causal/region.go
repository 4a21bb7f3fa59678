package causal

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"collider/cypher"
	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/graph"
	"collider/service/catalog"
)

// dependence says which region of an attached graph an answer depends on. The zero
// value stands for the whole graph.
type dependence struct {
	// The region is the ancestors of the named nodes, and of those that have one of the roles.
	names, roles []string
	// blanket asks for the Markov blanket of the one named node instead.
	blanket bool
	// phase is what the reading of the region is timed as; by default "load".
	phase string
}

// onAncestors is the dependence of a question whose every open path lies among the ancestors of these sets.
func onAncestors(sets ...[]string) dependence { return dependence{names: slices.Concat(sets...)} }

func (d dependence) isWhole() bool { return len(d.names)+len(d.roles) == 0 }

// openRegion reads the region of an attached graph, unless that is so large that the whole
// is the better thing to read. Either way, only a fault inside the region is an error.
func (d *storedDAG) openRegion(ctx context.Context, needed dependence) error {
	reader, err := d.newRegionReader(ctx, needed)
	if err != nil {
		return err
	}
	for limit, finished := 0, false; !finished; {
		higher, err := d.view.RegionLimit(ctx, limit)
		if err != nil {
			return err
		}
		if higher <= limit {
			if err := d.openWhole(ctx); !isFaultOfData(err) {
				return err
			}
			higher = math.MaxInt32
		}
		limit = higher
		if finished, err = reader.read(ctx, limit); err != nil {
			return err
		}
	}
	return reader.finish(ctx, d)
}

// regionReader reads the region of one question.
type regionReader struct {
	dependence
	*cypher.Region
	view    *catalog.View
	sources []int64
	// marked has the nodes of the whole graph that have each role, as far as that was worth finding out.
	marked map[string][]int64
}

func (d *storedDAG) newRegionReader(ctx context.Context, needed dependence) (*regionReader, error) {
	r := &regionReader{dependence: needed, Region: cypher.NewRegion(d.view.DB(), d.view.Scope, d.directed, d.bidirected), view: d.view}
	// A name that stands for no single node is reported later, with its field.
	meanings, err := d.view.LookUp(ctx, needed.names...)
	if err != nil {
		return nil, err
	}
	for _, meaning := range meanings {
		if len(meaning.Refs) == 1 {
			r.sources = append(r.sources, meaning.Refs[0])
		}
	}
	if r.marked, err = findMarked(ctx, d.view, needed.roles); err != nil {
		return nil, err
	}
	for _, role := range needed.roles {
		r.sources = append(r.sources, r.marked[role]...)
	}
	return r, nil
}

// findMarked looks through the whole graph for the nodes with the roles that an answer
// needs, and for those that a warning would name. That takes time in proportion to the
// graph, so in a large one it looks only for what the outline has or the request lacks.
func findMarked(ctx context.Context, view *catalog.View, needed []string) (map[string][]int64, error) {
	outline, err := view.Outline(ctx)
	if err != nil {
		return nil, err
	}
	small, err := view.IsSmall(ctx)
	if err != nil {
		return nil, err
	}
	roles := []string{graph.Exposure, graph.Outcome, graph.Adjusted, graph.Selected}
	roles = slices.DeleteFunc(roles, func(role string) bool {
		if role == graph.Exposure || role == graph.Outcome {
			return !slices.Contains(needed, role)
		}
		return !small && (!slices.Contains(needed, role) || len(outline.Marks[role]) == 0)
	})
	if len(roles) == 0 {
		return nil, nil
	}
	defer trace.Phase(ctx, "lookup")()
	return cypher.Marked(ctx, view.DB(), view.Scope, roles)
}

func (r *regionReader) read(ctx context.Context, limit int) (finished bool, err error) {
	defer r.timed(ctx)()
	if r.blanket && len(r.sources) > 0 {
		return r.AddBlanket(ctx, r.sources[0], limit)
	}
	return r.AddAncestors(ctx, r.sources, limit)
}

func (r *regionReader) timed(ctx context.Context) (end func()) {
	return trace.Phase(ctx, cmp.Or(r.phase, "load"))
}

// finish makes the region the DAG's content.
func (r *regionReader) finish(ctx context.Context, d *storedDAG) error {
	defer r.timed(ctx)()
	diagram, err := r.Diagram(ctx)
	if err != nil {
		return err
	}
	if err := diagram.Directory.CheckIDs(); err != nil {
		return err
	}
	if len(r.marked) > 0 {
		// Warnings also name the marked nodes that lie outside the region.
		marked, err := r.view.Identify(ctx, slices.Concat(slices.Collect(maps.Values(r.marked))...))
		if err != nil {
			return err
		}
		maps.Copy(diagram.Marks, idsByRole(marked, r.marked))
	}
	d.directory, d.names, d.summary = diagram.Directory, diagram.Directory.Names, &graph.Summary{Marks: diagram.Marks}
	d.region, err = d.newDAG(diagram.Directed, diagram.Bidirected)
	return err
}

// isFaultOfData reports whether reading a graph has met a cycle, or an id that is missing or repeated.
func isFaultOfData(err error) bool {
	code := fault.CodeOf(err)
	return code == fault.CyclicGraph || code == fault.InvalidRequest
}

package causal

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"collider/cypher"
	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/causal"
	"collider/internal/graph"
	"collider/service/catalog"
)

// storedDAG is one version of a graph, or a region of it, restricted to some edge types
// among which it is a DAG or has a member. The edges of a whole graph stay in Neo4j.
type storedDAG struct {
	view      *catalog.View
	directory *cypher.Directory
	names     graph.Names
	// summary has at least the marks.
	summary *graph.Summary
	class   graph.Class
	// bidirected is empty, or holds graph.SharesCause. directed are the other edge types.
	directed, bidirected []string
	// oriented says that Cypher can search the edges as they are stored.
	oriented bool
	// region has the edges if this is a region.
	region *causal.Diagram
}

// loadedDAG is a storedDAG together with a copy of its edges in memory.
type loadedDAG struct {
	*storedDAG
	*causal.Diagram
}

// withStoredDAG runs a query on the current version of a graph. If the graph changes
// meanwhile, the query runs again.
func withStoredDAG[T any](ctx context.Context, s *Service, name string, edgeTypes []string, query func(*storedDAG) (T, error)) (T, error) {
	return withRegion(ctx, s, name, edgeTypes, dependence{}, query)
}

// withRegion is withStoredDAG for a query that can do with a region of an attached graph.
func withRegion[T any](ctx context.Context, s *Service, name string, edgeTypes []string, needed dependence,
	query func(*storedDAG) (T, error)) (T, error) {
	return catalog.Read(ctx, s.catalog, name, func(view *catalog.View) (none T, err error) {
		d, err := openDAG(ctx, view, edgeTypes, needed)
		if err != nil {
			return none, err
		}
		return query(d)
	})
}

// withLoadedDAG is withRegion for a query that runs in memory.
func withLoadedDAG[T any](ctx context.Context, s *Service, name string, edgeTypes []string, needed dependence,
	query func(*loadedDAG) (T, error)) (T, error) {
	return withRegion(ctx, s, name, edgeTypes, needed, func(d *storedDAG) (T, error) { return runInMemory(ctx, d, "search", query) })
}

// runInMemory loads a DAG, and then runs a query on it, timed as this phase.
func runInMemory[T any](ctx context.Context, d *storedDAG, phase string, query func(*loadedDAG) (T, error)) (none T, err error) {
	loaded, err := d.load(ctx)
	if err != nil {
		return none, err
	}
	defer trace.Phase(ctx, phase)()
	return query(loaded)
}

// openDAG restricts a graph to the requested edge types. A cycle among them is an
// error that holds the cycle, and so is any other flaw, with its nodes.
func openDAG(ctx context.Context, view *catalog.View, requested []string, needed dependence) (*storedDAG, error) {
	types, err := view.EdgeTypes(ctx, requested)
	if err != nil {
		return nil, err
	}
	class, err := view.Class(ctx)
	if err != nil {
		return nil, err
	}
	d := &storedDAG{view: view, class: class, directed: types, oriented: class == graph.DAG}
	if i := slices.Index(types, graph.SharesCause); i >= 0 && class != graph.Undirected {
		d.directed = slices.Concat(types[:i], types[i+1:])
		d.bidirected = []string{graph.SharesCause}
	}
	// Whether a diagram has a member depends on all of it.
	if view.Scope.Attachment == nil || needed.isWhole() || class != graph.DAG {
		return d, d.openWhole(ctx)
	}
	return d, d.openRegion(ctx, needed)
}

func (d *storedDAG) openWhole(ctx context.Context) (err error) {
	if d.directory, err = d.view.Directory(ctx); err != nil {
		return err
	}
	d.names = d.directory.Names
	if d.view.Scope.Attachment != nil {
		return d.openAttached(ctx)
	}
	if d.summary, err = d.view.Summary(ctx); err != nil {
		return err
	}
	allTypes := len(d.directed)+len(d.bidirected) == len(d.summary.Types)
	d.oriented = d.oriented || d.summary.Oriented && allTypes
	switch {
	case d.oriented && len(d.summary.Cycle) == 0:
		return nil
	case d.oriented && allTypes:
		return fault.Cycle(d.summary.Cycle)
	}
	// The summary does not say what holds among some of the edge types, or why a diagram has no member.
	_, err = d.load(ctx)
	return err
}

// openAttached does without a survey, which would read every property.
func (d *storedDAG) openAttached(ctx context.Context) error {
	if err := d.directory.CheckIDs(); err != nil {
		return err
	}
	marks, err := catalog.Cached(ctx, d.view, "marks", func() (*graph.Summary, int64, error) {
		defer trace.Phase(ctx, "load")()
		marked, err := cypher.Marked(ctx, d.view.DB(), d.view.Scope, graph.Roles)
		marks := &graph.Summary{Marks: idsByRole(d.directory, marked)}
		return marks, marks.Bytes(), err
	})
	if err != nil {
		return err
	}
	d.summary = marks
	_, err = d.load(ctx) // for a flaw
	return err
}

// idsByRole returns, sorted, the ids of those marked nodes that a directory has.
func idsByRole(directory *cypher.Directory, marked map[string][]int64) map[string][]string {
	marks := map[string][]string{}
	for role, refs := range marked {
		for _, ref := range refs {
			if node, found := directory.Number(ref); found {
				marks[role] = append(marks[role], directory.Names[node])
			}
		}
		slices.Sort(marks[role])
	}
	return marks
}

// edgeCopy is what the cache keeps of a whole graph's edges.
type edgeCopy struct {
	diagram *causal.Diagram
	// refusal says why no query can be answered.
	refusal error
}

// load returns the DAG with its edges in memory. It reads those of a whole graph, unless
// they are in the cache. A cycle or another flaw is an error.
func (d *storedDAG) load(ctx context.Context) (*loadedDAG, error) {
	if d.region != nil {
		return &loadedDAG{d, d.region}, nil
	}
	copied, err := catalog.Cached(ctx, d.view, fmt.Sprintf("dag %q %q", d.directed, d.bidirected), func() (edgeCopy, int64, error) {
		defer trace.Phase(ctx, "load")()
		diagram, err := d.readDiagram(ctx)
		if code := fault.CodeOf(err); code == fault.CyclicGraph || code == fault.InvalidDiagram {
			return edgeCopy{refusal: err}, int64(len(err.Error())), nil
		} else if err != nil {
			return edgeCopy{}, 0, err
		}
		return edgeCopy{diagram: diagram}, diagram.Bytes(), nil
	})
	return &loadedDAG{d, copied.diagram}, cmp.Or(err, copied.refusal)
}

func (d *storedDAG) readDiagram(ctx context.Context) (*causal.Diagram, error) {
	if d.class != graph.DAG {
		return d.readClass(ctx)
	}
	directed, bidirected, err := d.readArcs(ctx)
	if err != nil {
		return nil, err
	}
	return d.newDAG(directed, bidirected)
}

func (d *storedDAG) newDAG(directed, bidirected []graph.Arc) (*causal.Diagram, error) {
	dag := causal.New(len(d.names), directed, bidirected, d.marks())
	if cycle := dag.Cycle(); cycle != nil {
		return nil, fault.Cycle(d.names.Of(cycle))
	}
	return &causal.Diagram{DAG: dag, Class: graph.DAG}, nil
}

func (d *storedDAG) marks() causal.Marks {
	return causal.Marks{Latent: d.withRole(graph.Latent), Selected: d.withRole(graph.Selected)}
}

func (d *storedDAG) readArcs(ctx context.Context) (directed, bidirected []graph.Arc, err error) {
	if directed, err = d.view.Arcs(ctx, d.directed); err != nil {
		return nil, nil, err
	}
	bidirected, err = d.view.Arcs(ctx, d.bidirected)
	return directed, bidirected, err
}

// withRole returns, sorted, the nodes that the graph marks with one of graph.Roles.
func (d *storedDAG) withRole(role string) (nodes []int32) {
	for _, id := range d.summary.Marks[role] {
		if node, found := d.names.Find(id); found {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// warnOfUnconditioned warns of the nodes that are marked as adjusted or selected but are not in z.
func (d *storedDAG) warnOfUnconditioned(ctx context.Context, z []int32) {
	for _, role := range []string{graph.Adjusted, graph.Selected} {
		ignored := slices.DeleteFunc(slices.Clone(d.summary.Marks[role]), func(id string) bool {
			node, found := d.names.Find(id)
			return found && contains(z, node)
		})
		if len(ignored) > 0 {
			trace.Warn(ctx, "the graph marks %s as %s, but only the nodes in z are conditioned on", fault.List(ignored), role)
		}
	}
}

// warnOfIgnoredSelection warns that a query takes no account of the nodes marked as selected.
func (d *storedDAG) warnOfIgnoredSelection(ctx context.Context, query string) {
	if selected := d.summary.Marks[graph.Selected]; len(selected) > 0 {
		trace.Warn(ctx, "the graph marks %s as selected, which is not taken into account for %s", fault.List(selected), query)
	}
}

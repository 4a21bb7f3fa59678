package similarity

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"collider/cypher"
	"collider/internal/base/fault"
	"collider/internal/base/syntax"
	"collider/internal/base/trace"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/similarity/pattern"
	"collider/service/catalog"
)

// edge is an edge without properties.
type edge struct {
	graph.Arc
	edgeType string
}

func (e edge) compare(other edge) int {
	return cmp.Or(cmp.Compare(e.From, other.From), cmp.Compare(e.To, other.To), cmp.Compare(e.edgeType, other.edgeType))
}

type edgeSet map[edge]struct{}

// conclude returns the edges that the targets of rules give on a graph.
func (s *Service) conclude(ctx context.Context, view *catalog.View, ruleSet []rules.Rule, phase string) (edgeSet, error) {
	defer trace.Phase(ctx, phase)()
	edges := edgeSet{}
	for i, r := range ruleSet {
		conclusions, err := pattern.Conclusions(r)
		if err != nil {
			return nil, err
		}
		for _, c := range conclusions {
			if err := s.addConclusion(ctx, view, r, c, edges); err != nil {
				return nil, err
			}
		}
		trace.Advance(ctx, int64(i+1), int64(len(ruleSet)))
	}
	return edges, nil
}

func (s *Service) addConclusion(ctx context.Context, view *catalog.View, r rules.Rule, c pattern.Conclusion, edges edgeSet) error {
	names, err := view.Names(ctx)
	if err != nil {
		return err
	}
	ends, matched := slices.Compact([]string{r.Source.Nodes[c.From].Var, r.Source.Nodes[c.To].Var}), false
	err = s.rules.Bindings(ctx, view, r, ends, func(ids []string) error {
		from, knownFrom := names.Find(ids[0])
		to, knownTo := names.Find(ids[len(ids)-1])
		if !knownFrom || !knownTo {
			return cypher.ErrChanged
		}
		edges[edge{graph.Arc{From: from, To: to}, c.Type}], matched = struct{}{}, true
		if len(edges) > s.limits.MaxTransformEdges {
			return fault.Limit("--max-transform-edges", "with rule %q the rules give more than %d edges", r.Name, s.limits.MaxTransformEdges)
		}
		return nil
	})
	if err == nil && !matched {
		trace.Warn(ctx, "rule %q matched nothing, and so gave no edge", r.Name)
	}
	return err
}

// rewriter turns the stream of the original graph into that of the new one.
type rewriter struct {
	graph.Sink
	keep []string
	// added holds the edges that the rules give, less those found among the kept.
	added edgeSet
	// original, unless nil, gathers the edges of the original graph.
	original []recorded
}

type recorded struct {
	edge
	hasProperties bool
}

func (w *rewriter) rewrite(source graph.Source, sink graph.Sink) error {
	w.Sink = sink
	if err := source(w); err != nil {
		return err
	}
	for _, e := range slices.SortedFunc(maps.Keys(w.added), edge.compare) {
		if err := sink.AddEdge(graph.Edge{From: e.From, To: e.To, Type: e.edgeType}); err != nil {
			return err
		}
	}
	return nil
}

// AddEdge implements graph.Sink.
func (w *rewriter) AddEdge(given graph.Edge) error {
	e := edge{graph.Arc{From: given.From, To: given.To}, given.Type}
	if w.original != nil {
		w.original = append(w.original, recorded{e, len(given.Properties) > 0})
	}
	if !slices.Contains(w.keep, given.Type) {
		return nil
	}
	delete(w.added, e)
	return w.Sink.AddEdge(given)
}

// differences compares the original graph with the one that the way back gives:
// the new graph's edges of the kept types, and the restored ones, which it uses
// up. It returns "" if they are the same.
func (w *rewriter) differences(restored edgeSet, names graph.Names) string {
	var missing, extra, stripped tally
	for _, e := range w.original {
		_, found := restored[e.edge]
		delete(restored, e.edge) // so a parallel edge is missing
		switch {
		case slices.Contains(w.keep, e.edgeType):
		case !found:
			missing.add(e.edge)
		case e.hasProperties:
			stripped.add(e.edge)
		}
	}
	for e := range w.added {
		if slices.Contains(w.keep, e.edgeType) {
			restored[e] = struct{}{}
		}
	}
	for e := range restored {
		extra.add(e)
	}
	return strings.Join(slices.Concat(
		missing.describe("does not restore %s", names),
		extra.describe("gives %s that the original lacks", names),
		stripped.describe("restores %s without the properties", names),
	), "; ")
}

// tally counts edges, and keeps the first as an example.
type tally struct {
	count int
	first edge
}

func (t *tally) add(e edge) {
	if t.count++; t.count == 1 || e.compare(t.first) < 0 {
		t.first = e
	}
}

func (t tally) describe(problem string, names graph.Names) []string {
	if t.count == 0 {
		return nil
	}
	return []string{fmt.Sprintf("the inverse "+problem+", such as (%q)-[:%s]->(%q)",
		english.Plural(t.count, "edge", ""), names[t.first.From], syntax.QuoteName(t.first.edgeType), names[t.first.To])}
}

package causal

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/causal"
	"collider/internal/graph"
)

// requireDirections refuses a query on an undirected graph.
func (d *storedDAG) requireDirections(query string) error {
	if d.class == graph.Undirected {
		return fault.New(fault.InvalidRequest, "%s needs directions, and an undirected graph answers only questions of separation", query)
	}
	return nil
}

// requireDAG refuses a query on any other class.
func (d *storedDAG) requireDAG(query string) error {
	if err := d.requireDirections(query); err != nil || d.class == graph.DAG {
		return err
	}
	return fault.New(fault.InvalidRequest, "%s is for a dag, and the graph is a %s; convert gives one of the dags that it stands for",
		query, d.class)
}

// engineFor returns the engine that can answer. It warns if that is not the one that a request has named.
func (d *storedDAG) engineFor(ctx context.Context, requested, usual Engine) Engine {
	if d.oriented {
		return cmp.Or(requested, usual)
	}
	if requested == Cypher {
		trace.Warn(ctx, "the memory engine was used: Cypher can search a %s only as it was imported, and with all its edge types", d.class)
	}
	return Memory
}

// readClass reads a graph of another class than DAG.
func (d *storedDAG) readClass(ctx context.Context) (_ *causal.Diagram, err error) {
	arcs := graph.ArcsByType{}
	for _, edgeType := range slices.Concat(d.directed, d.bidirected) {
		if arcs[edgeType], err = d.view.Arcs(ctx, []string{edgeType}); err != nil {
			return nil, err
		}
	}
	diagram, err := causal.NewDiagram(ctx, d.class, len(d.names), causal.EdgesOf(d.class, arcs), d.marks())
	return diagram, d.refusal(err, "mend the graph, which is no valid "+string(d.class))
}

// refusal turns a *causal.Flaw into a fault that begins with these words, and returns any other error as it is.
func (d *storedDAG) refusal(err error, words string) error {
	if flaw, ok := errors.AsType[*causal.Flaw](err); ok {
		return fault.New(fault.InvalidDiagram, "%s: %s", words, flaw.Describe(d.names)).About(d.names.Of(flaw.Nodes())...)
	}
	return err
}

// member returns the graph as a stream, with its undirected edges in the directions of the member.
func (d *loadedDAG) member(ctx context.Context) graph.Source {
	return func(sink graph.Sink) error { return d.view.Source(ctx)(orientingSink{sink, d.Diagram}) }
}

type orientingSink struct {
	graph.Sink
	diagram *causal.Diagram
}

func (s orientingSink) AddEdge(edge graph.Edge) error { return s.Sink.AddEdge(s.diagram.Orient(edge)) }

// Edge is an edge of a diagram.
type Edge struct {
	From string `json:"from"`
	To   string `json:"to"`
	Mark string `json:"mark" enum:"->,<->,--,o->,o-o"`
}

func (d *storedDAG) nameEdge(edge causal.Edge) Edge {
	return Edge{d.names[edge.From], d.names[edge.To], edge.Mark.String()}
}

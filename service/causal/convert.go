package causal

import (
	"context"
	"errors"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/base/lists"
	"collider/internal/base/trace"
	"collider/internal/causal"
	"collider/internal/graph"
)

// Form is what a diagram can be converted to.
type Form = causal.Form

// Converted is a diagram in another form.
type Converted struct {
	Class graph.Class `json:"class" enum:"dag,pdag,mag,pag,undirected"`
	Nodes []string    `json:"nodes"`
	Edges []Edge      `json:"edges" doc:"Sorted by their nodes."`
}

// Convert returns a diagram in another form. Unless into is empty, it also stores
// that under this name, which must be free. Nodes keep their labels and properties.
func (s *Service) Convert(ctx context.Context, name string, edgeTypes []string, to Form, into string) (Converted, error) {
	if into != "" {
		if err := s.catalog.CheckFree(ctx, into); err != nil {
			return Converted{}, err
		}
	}
	var stored graph.Graph
	reply, err := withLoadedDAG(ctx, s, name, edgeTypes, dependence{}, func(d *loadedDAG) (Converted, error) {
		converted, err := s.convert(ctx, d, to)
		if err == nil && into != "" {
			stored, err = d.graphOf(ctx, converted)
		}
		return Converted{converted.Class, d.names.Of(converted.Nodes), lists.Map(converted.Edges, d.nameEdge)}, err
	})
	if err == nil && into != "" {
		_, err = s.catalog.Create(ctx, into, stored.Send)
	}
	return reply, err
}

func (s *Service) convert(ctx context.Context, d *loadedDAG, to Form) (causal.Converted, error) {
	if err := d.checkForm(to); err != nil {
		return causal.Converted{}, err
	}
	picksMember := to == causal.ToDAG || to == causal.ToADMG || to == causal.ToMAG && d.class != graph.MAG
	if picksMember && d.class != graph.DAG {
		trace.Warn(ctx, "this is one of the diagrams that the %s stands for; its separations hold in all, but its effects need not", d.class)
	}
	converted, err := d.Convert(ctx, to, s.limits.MaxDerivedEdges)
	return converted, s.explainLimit(d.refusal(err, "the graph has no pag, because of its selected nodes"))
}

func (d *loadedDAG) checkForm(to Form) error {
	const hidden = "a cpdag cannot show the hidden causes that this %s %s; convert it to a pag"
	switch {
	case to == causal.ToMoral:
		return nil
	case to == causal.ToCPDAG && d.class.IsAncestral():
		return fault.New(fault.InvalidRequest, hidden, d.class, "allows")
	case to == causal.ToCPDAG && d.HasHiddenCauses():
		return fault.New(fault.InvalidRequest, hidden, d.class, "has, as latent nodes or <-> edges")
	}
	return d.requireDirections("a " + string(to))
}

// explainLimit gives causal.ErrTooManyEdges its setting, and returns any other error as it is.
func (s *Service) explainLimit(err error) error {
	if errors.Is(err, causal.ErrTooManyEdges) {
		return fault.Limit("--max-derived-edges", "this takes a graph of more than %d edges", s.limits.MaxDerivedEdges)
	}
	return err
}

// graphOf returns a converted diagram with the labels and properties of its nodes.
func (d *loadedDAG) graphOf(ctx context.Context, c causal.Converted) (graph.Graph, error) {
	i := slices.IndexFunc(c.Edges, func(edge causal.Edge) bool { return edge.Mark == graph.Line })
	if i >= 0 && c.Class == graph.MAG {
		return graph.Graph{}, fault.New(fault.InvalidRequest, "a mag cannot be stored with a mark of selection bias, such as %s; leave out into",
			c.Edges[i].Text(d.names))
	}
	original, err := d.view.Graph(ctx)
	if err != nil {
		return graph.Graph{}, err
	}
	g := graph.Graph{Class: c.Class}
	if g.Nodes, err = original.Nodes(ctx, c.Nodes); err != nil {
		return graph.Graph{}, err
	}
	position := make([]int32, len(d.names))
	for i, v := range c.Nodes {
		position[v] = int32(i)
	}
	for _, edge := range c.Edges {
		g.Edges = append(g.Edges, graph.Edge{From: position[edge.From], To: position[edge.To], Type: edge.Mark.Type()})
	}
	return g, nil
}

package format

import (
	"collider/internal/format/codec"
	"collider/internal/graph"
)

// symmetrizer is a sink for a class that the options give to a file of arrows. Matrices and
// edge lists, such as those of pcalg and bnlearn, write a -- b as two opposite arrows.
type symmetrizer struct {
	graph.Sink
	class graph.Class
	held  []graph.Edge
	// place has the index of the held edge between two nodes.
	place  map[graph.Arc]int
	paired int
}

func (s *symmetrizer) AddEdge(edge graph.Edge) error {
	if edge.Type != graph.Causes && (s.class == graph.PDAG || !graph.IsCausalType(edge.Type)) {
		return s.Sink.AddEdge(edge)
	}
	if s.class == graph.Undirected {
		edge.Type = graph.Adjacent
	}
	if opposite, found := s.place[graph.Arc{From: edge.To, To: edge.From}]; found {
		s.held[opposite].Type = graph.Adjacent
		s.paired++
		return nil
	}
	s.place[graph.Arc{From: edge.From, To: edge.To}] = len(s.held)
	s.held = append(s.held, edge)
	return nil
}

func (s *symmetrizer) flush(l *codec.Loader) {
	for i := 0; i < len(s.held) && l.Err == nil; i++ {
		l.Check(s.Sink.AddEdge(s.held[i]))
	}
	if s.paired > 0 && s.class == graph.PDAG {
		l.Warn("opposite arrows between two nodes were read as one undirected edge, of which that gave %d", s.paired)
	}
}

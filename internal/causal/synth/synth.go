// Package synth generates seeded random DAGs: the four families of section 12
// of "Enabling d-separation in Graph Databases". Start with [Recipe], which checks its
// input and calls a generator in families.go. Every generator takes time about linear
// in its result, and needs at least one node.
package synth

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"

	"collider/internal/graph"
)

// DAG is a generated graph on the nodes 0 to Nodes-1. No arc is repeated.
type DAG struct {
	Nodes int
	Arcs  []graph.Arc
}

// Names returns the ids of the nodes, such as "v007". They have one width, so
// they sort as their numbers do.
func (d DAG) Names() graph.Names {
	width := len(strconv.Itoa(d.Nodes - 1))
	names := make(graph.Names, d.Nodes)
	for v := range names {
		names[v] = fmt.Sprintf("v%0*d", width, v)
	}
	return names
}

// Send is a graph.Source that sends the DAG as a causal graph, with the ids of Names.
func (d DAG) Send(sink graph.Sink) error {
	labels := []string{graph.Variable}
	for _, id := range d.Names() {
		if err := sink.AddNode(graph.Node{ID: id, Labels: labels, Properties: graph.Properties{graph.Name: id}}); err != nil {
			return err
		}
	}
	for _, arc := range d.Arcs {
		if err := sink.AddEdge(graph.Edge{From: arc.From, To: arc.To, Type: graph.Causes}); err != nil {
			return err
		}
	}
	return nil
}

func (d *DAG) add(from, to int) {
	d.Arcs = append(d.Arcs, graph.Arc{From: int32(from), To: int32(to)})
}

// orient points every arc along one random order of the nodes.
func (d *DAG) orient(random *rand.Rand) {
	rank := random.Perm(d.Nodes)
	for i, arc := range d.Arcs {
		if rank[arc.From] > rank[arc.To] {
			d.Arcs[i] = graph.Arc{From: arc.To, To: arc.From}
		}
	}
}

// successes visits the trials among n that succeed, each with probability p. It
// draws the gaps between them, so a failed trial costs nothing.
func successes(random *rand.Rand, n int, p float64, visit func(trial int)) {
	if p <= 0 {
		return
	}
	rate := -math.Log1p(-min(p, 1))
	gap := func() float64 { return math.Floor(random.ExpFloat64() / rate) }
	for trial := gap(); trial < float64(n); trial += 1 + gap() {
		visit(int(trial))
	}
}

// start returns a graph without arcs, and the random numbers from which to draw them.
func start(nodes int, seed uint64) (DAG, *rand.Rand) {
	return DAG{Nodes: nodes}, rand.New(rand.NewPCG(seed, 0))
}

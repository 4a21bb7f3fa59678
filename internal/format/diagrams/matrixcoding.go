package diagrams

import (
	"slices"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// entry is a cell of a matrix that is not zero.
type entry struct {
	row, column int32
	value       float64
}

// endCodings say which end of an edge each number draws. That end is at the entry's row in
// causal-learn's G.graph, and at its column in pcalg's amat.pag.
var endCodings = map[string]map[float64]graph.End{
	codec.CausalLearn: {-1: graph.Tail, 1: graph.Arrowhead, 2: graph.Circle},
	codec.Pcalg:       {1: graph.Circle, 2: graph.Arrowhead, 3: graph.Tail},
}

// codedMatrix is a matrix in which the entries may come in pairs, one for each end of an edge.
type codedMatrix struct {
	*codec.Loader
	entries []entry
	names   []string
	values  map[graph.Arc]float64
}

// addEntries adds the edges of a matrix, in the coding of the options or else in the one that its entries show.
func addEntries(l *codec.Loader, entries []entry, names []string) {
	m := &codedMatrix{Loader: l, entries: entries, names: names, values: map[graph.Arc]float64{}}
	coding := l.Options.Coding
	if coding != codec.Weights && (coding != "" || m.all(-1, 1, 2, 3)) {
		for _, e := range entries {
			m.values[graph.Arc{From: e.row, To: e.column}] = e.value
		}
	}
	if coding == "" {
		coding = m.guessCoding()
	}
	switch {
	case coding == codec.Weights:
		m.addWeights()
	case coding == codec.Pcalg && m.all(1) && l.Options.Class != graph.PAG && (!m.isPaired() || l.Options.Class != ""):
		m.addPcalgCPDAG()
	default:
		m.addEnds(coding)
	}
}

func (m *codedMatrix) all(values ...float64) bool {
	return !slices.ContainsFunc(m.entries, func(e entry) bool { return !slices.Contains(values, e.value) })
}

func (m *codedMatrix) opposite(e entry) float64 {
	return m.values[graph.Arc{From: e.column, To: e.row}]
}

func (m *codedMatrix) isPaired() bool {
	return !slices.ContainsFunc(m.entries, func(e entry) bool { return m.opposite(e) == 0 || e.row == e.column })
}

// guessCoding takes a matrix for one of ends if its entries come in pairs, have the numbers of a
// coding, and are not just those of an undirected graph with weights.
func (m *codedMatrix) guessCoding() string {
	isSymmetric := !slices.ContainsFunc(m.entries, func(e entry) bool { return m.opposite(e) != e.value })
	switch {
	case m.all(1) || !m.isPaired() || isSymmetric && m.Options.Class == graph.Undirected:
	case m.all(-1, 1, 2):
		if m.all(1, 2) {
			m.Warn("the numbers were read as causal-learn's, in which 1 is an arrowhead and 2 a circle; " +
				"if they are not, say coding=pcalg or coding=weights")
		}
		return codec.CausalLearn
	case m.all(1, 2, 3) && !isSymmetric:
		m.Warn("the numbers were read as with coding=pcalg, in which 1 is a circle, 2 an arrowhead and 3 a tail; if they are not, say " +
			"coding=weights")
		return codec.Pcalg
	}
	if m.Options.Class == "" && slices.ContainsFunc(m.entries, func(e entry) bool { return e.row != e.column && m.opposite(e) != 0 }) {
		m.Warn("some nodes have arrows both ways; if those stand for undirected edges, say class=pdag, or coding=pcalg for pcalg's matrix")
	}
	return codec.Weights
}

func (m *codedMatrix) addWeights() {
	for i := 0; i < len(m.entries) && m.Err == nil; i++ {
		e := m.entries[i]
		edge := graph.Edge{From: e.row, To: e.column, Type: graph.Causes}
		if m.Options.Orientation == "column" {
			edge.From, edge.To = edge.To, edge.From
		}
		if e.value != 1 {
			edge.Properties = graph.Properties{"weight": e.value}
		}
		m.AddEdge(edge)
	}
}

// addPcalgCPDAG reads amat.cpdag, in which an arrow leads from the column to the row, and a pair of them is undirected.
func (m *codedMatrix) addPcalgCPDAG() {
	for _, e := range m.entries {
		if m.opposite(e) == 0 {
			m.AddEdge(m.MarkedEdge(e.column, graph.Arrow, e.row, nil))
		} else if e.row <= e.column {
			m.AddEdge(m.MarkedEdge(e.row, graph.Line, e.column, nil))
		}
	}
}

func (m *codedMatrix) addEnds(coding string) {
	ends := endCodings[coding]
	if coding == codec.Pcalg {
		m.DeclareClass(graph.PAG)
	}
	hasBidirected := false
	for i := 0; i < len(m.entries) && m.Err == nil; i++ {
		e := m.entries[i]
		own, knowsOwn := ends[e.value]
		other, knowsOther := ends[m.opposite(e)]
		if !knowsOwn || !knowsOther || e.row == e.column {
			m.Fail("the numbers between %s and %s, %v and %v, are no edge in the coding %s; for plain weights, say coding=weights",
				codec.Quote(m.names[e.row]), codec.Quote(m.names[e.column]), e.value, m.opposite(e), coding)
		}
		mark := graph.EdgeMark{From: own, To: other}
		if coding == codec.Pcalg {
			mark = mark.Reversed()
		}
		if e.row < e.column {
			m.AddEdge(m.MarkedEdge(e.row, mark, e.column, nil))
		}
		hasBidirected = hasBidirected || mark == graph.Bidirected
	}
	if hasBidirected {
		warnIfPAGWithoutCircles(m.Loader)
	}
}

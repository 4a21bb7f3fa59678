package tables

import (
	"cmp"
	"slices"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// hasGivenType reports whether the role or the header gives the edges their type.
func (t *Table) hasGivenType() bool {
	_, given, _ := strings.Cut(t.file.Role, ":")
	return given != "" && given != graph.Causes || t.columns.find(fieldType) >= 0
}

// readEdges reads a table of relationships among the nodes of the set. An edge's type is that of
// its row, or else of the table's role, or else the table's name, or else that of its mark.
func (s *tableSet) readEdges(t *Table) {
	t.makeCurrent()
	mayHaveMarks := !t.hasGivenType()
	if t.FindEnds(s.guessHeaderByNodes); s.Err != nil {
		return
	}
	_, tableType, _ := strings.Cut(t.file.Role, ":")
	if i := t.columns.named("type"); tableType == "" && mayHaveMarks && i >= 0 {
		t.columns[i] = column{field: fieldType}
	}
	from, to := newEndFinder(s.Loader, s.nodes, fieldStart, t.endNames[0]), newEndFinder(s.Loader, s.nodes, fieldEnd, t.endNames[1])
	t.EachEdge(func(row Edge) {
		if row.Isolated && row.To != "" {
			s.WarnOnce("no end "+t.file.Name, "rows that lack an end, as on line %d, gave no edge", s.Line())
			return
		}
		edge := graph.Edge{From: from.find(row.From), To: to.find(row.To), Type: cmp.Or(row.Type, tableType), Properties: row.Properties}
		if edge.Type == "" && mayHaveMarks {
			tableType = s.defaultType(t)
			edge.Type = tableType
		}
		if mayHaveMarks {
			// Gephi's column Type says Directed or Undirected.
			mark := s.MarkOfAttribute("type", row.Type)
			if mark == graph.Arrow {
				mark = t.MarkOf(row.Properties)
			}
			if mark != graph.Arrow || isMark(row.Type) {
				edge = s.MarkedEdge(edge.From, mark, edge.To, edge.Properties)
			}
		}
		s.AddEdge(edge)
	})
}

func (s *tableSet) defaultType(t *Table) string {
	// Released clients get CAUSES wherever the nodes are not labelled by their files.
	otherLabels := slices.ContainsFunc(s.nodes, func(n *nodeTable) bool { return !slices.Equal(n.labels, []string{n.ownName()}) })
	if name := t.ownName(); t.file.Role == "" && name != "" && !otherLabels && !genericName.MatchString(name) {
		return name
	}
	s.Warn("the edges have the type %s; for another, add a :TYPE column or name the part relationships:TYPE", graph.Causes)
	return graph.Causes
}

// guessHeaderByNodes takes the first row for a header unless it names a node.
func (s *tableSet) guessHeaderByNodes(t *Table) bool {
	names := slices.DeleteFunc(slices.Clone(t.Names()), func(name string) bool { return name == "" })
	for _, name := range names[:min(len(names), 2)] {
		_, isNode := t.Lookup(name)
		if isNode || slices.ContainsFunc(s.nodes, func(n *nodeTable) bool { return n.qualifier != "" && n.hasID(name) }) {
			return false
		}
	}
	t.Warn("line %d was taken as a header, and the edges lead from its first column, %s, to its second", t.Header.Line, codec.Quote(names[0]))
	return true
}

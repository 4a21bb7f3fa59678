package tables

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// nodeTable is a table with a node in each row.
type nodeTable struct {
	*Table
	labels []string
	// key has the columns of the id. Without any, the rows are numbered.
	key []int
	// ids is set if the header declares no :ID.
	ids *idSurvey
	// qualifier goes before each id, if another table has the same ones.
	qualifier string
	// first and end bound the numbers of its nodes.
	first, end int32
}

// planNodes finds the columns of a table of nodes, their types and its ids.
func planNodes(t *Table) *nodeTable {
	t.makeCurrent()
	t.parseHeader()
	n := &nodeTable{Table: t, key: t.columns.findAll(fieldID)}
	if len(n.key) > 0 {
		t.checkColumns(fieldID, fieldLabel)
		t.survey(nil)
		t.decide()
		return n
	}
	if t.headerIsData = t.isSaidToLackHeader(); t.headerIsData {
		for i := range t.columns {
			t.columns[i] = column{name: unnamedColumn(i), unnamed: true}
		}
	} else if t.Options.Header == nil && t.Options.ID == "" && t.headerLooksLikeData() {
		t.doubtHeader()
	}
	t.checkColumns(fieldLabel)
	n.chooseIDs()
	t.decide()
	return n
}

// doubtHeader refuses a lone table whose first row looks like data. Among several, no option could settle that for one alone.
func (t *Table) doubtHeader() {
	if t.isLone() {
		t.Fail("the first row looks like data; if the table has no header, say header=false; " +
			"if it has, say id=row or id=COLUMN for a table of nodes, header=true for an edge list, or format=matrix")
	}
	t.Warn("line %d looks like data, but was read as the header; add one if the table has none, or send its header's file first",
		t.Header.Line)
}

var namesTotal = regexp.MustCompile(`(?i)^(grand |sub)?(totals?|sum|summe|gesamt|totaal|totale)( ?:|$| \(| for | of | all\b)`)

// warnOfLastRow warns of a last row that holds totals or a note.
func (t *Table) warnOfLastRow(last Row, rows int) {
	const advice = "; it was read as a node, so remove it if it is none"
	switch first := cmp.Or(last.Cells...); {
	case rows < 2:
	case namesTotal.MatchString(first):
		t.Warn("line %d looks like a row of totals"+advice, last.Line)
	case filled(last.Cells) == 1 && t.namedColumns() > 2 && strings.Contains(first, " "):
		t.Warn("line %d has only %s, and looks like a note"+advice, last.Line, codec.Quote(first))
	}
}

// read adds a node for each row. In a diagram, columns such as latent give the roles.
func (n *nodeTable) read(isDiagram bool, separator string) {
	n.makeCurrent()
	links, labelColumns := n.linkedColumns(), n.columns.findAll(fieldLabel)
	if n.ids != nil {
		n.ExpectNodes(n.ids.rows)
	}
	n.first = n.NodeCount()
	rows := 0
	n.Each(n.Pass, len(n.columns), func(row Row) {
		rows++
		if len(n.key) == 1 {
			row.Cells[n.key[0]] = graph.Normalize(row.Cells[n.key[0]])
		}
		node := graph.Node{Labels: n.labelsIn(row, labelColumns), Properties: n.propertiesOf(row)}
		node.ID = n.qualifier + n.idOf(row, rows, separator)
		if isDiagram {
			n.MarkRoles(node.ID, node.Properties)
		}
		number := n.NodeCount()
		n.AddNode(node)
		for _, i := range links {
			n.link(number, row, i)
		}
	})
	n.end = n.NodeCount()
	n.report()
}

func (n *nodeTable) idOf(row Row, number int, separator string) string {
	switch {
	case len(n.key) == 0:
		return strconv.Itoa(number)
	case n.ids != nil && n.ids.asDates:
		return codec.PlainText(n.valueIn(row, n.key[0]))
	}
	return n.idIn(row, n.key, separator)
}

func (n *nodeTable) labelsIn(row Row, labelColumns []int) []string {
	labels := slices.Clip(n.labels)
	for _, i := range labelColumns {
		if n.columns[i].options[optionCells] == jsonCells {
			list, _ := n.valueIn(row, i).([]any)
			for _, label := range list {
				labels = append(labels, codec.PlainText(label))
			}
			continue
		}
		for label := range strings.SplitSeq(n.textIn(row, i), ";") {
			if trimmed := strings.TrimSpace(label); trimmed != "" {
				labels = append(labels, trimmed)
			}
		}
	}
	return labels
}

func (n *nodeTable) linkedColumns() (linked []int) {
	for _, name := range n.Options.Link {
		if i := n.columns.named(name); i >= 0 && !slices.Contains(linked, i) {
			linked = append(linked, i)
			n.columns[i].notes = append(n.columns[i].notes, "linked")
		}
	}
	return linked
}

// link adds an edge from a row's node to the node of each value in one of its cells. The
// column's name is the label of those nodes and the type of the edges.
func (n *nodeTable) link(from int32, row Row, i int) {
	if row.Cells[i] == "" {
		return
	}
	name := n.columns[i].name
	var values []string
	switch value := n.valueIn(row, i).(type) {
	case nil:
	case []any:
		for _, item := range value {
			values = append(values, codec.PlainText(item))
		}
	case int64, float64:
		values = []string{row.Cells[i]}
	default:
		values = []string{codec.PlainText(value)}
	}
	if len(values) == 1 && n.Options.Split != "" && strings.Contains(row.Cells[i], n.Options.Split) {
		values = strings.Split(row.Cells[i], n.Options.Split)
	}
	for j, value := range values {
		values[j] = graph.Normalize(strings.TrimSpace(value))
	}
	slices.Sort(values)
	for _, value := range slices.Compact(values) {
		if value == "" || n.Err != nil {
			continue
		}
		to, known := n.Lookup(name + ":" + value)
		if !known {
			to = n.NodeCount()
			n.AddNode(graph.Node{ID: name + ":" + value, Labels: []string{name}, Properties: graph.Properties{graph.Name: value}})
		}
		n.AddEdge(graph.Edge{From: from, To: to, Type: name})
	}
}

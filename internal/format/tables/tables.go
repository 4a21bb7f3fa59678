// Package tables reads CSV and other delimited text, and writes its cells.
//
// Start with readTables, which reads a property graph from tables of nodes and of
// relationships. Find, in layout.go, works out a file's separator and header, and
// columns.go says what the header means. Package diagrams builds its edge lists and
// matrices on the same Table.
package tables

import (
	"slices"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/format/codec"
	"collider/internal/graph"
)

const roleNames = "nodes, nodes:Label, relationships or relationships:TYPE"

// NodesAndRelationships is a property graph in tables, in the manner of neo4j-admin's
// import. It is the one format that reads all the files of the loader.
var NodesAndRelationships = codec.Format{Name: "csv", Read: readTables}

// readTables reads all the nodes and then all the relationships.
func readTables(l *codec.Loader) {
	var nodes, relationships []*codec.Input
	l.EachFile(l.Files, func() {
		switch kindOf(l) {
		case "nodes":
			nodes = append(nodes, l.File)
		case "relationships":
			relationships = append(relationships, l.File)
		default:
			l.Check(fault.New(fault.InvalidRequest, "a part is named %s; name each as file, %s, and put options in the address",
				codec.Quote(l.File.Role), roleNames))
		}
	})
	if len(nodes) == 0 {
		l.Check(fault.New(fault.InvalidRequest, "relationships need their nodes: add a part named nodes, or send an edge list by itself"))
	}
	l.EachFile(slices.Concat(nodes, relationships), func() {
		_, labelsOrType, _ := strings.Cut(l.File.Role, ":")
		if slices.Contains(nodes, l.File) {
			readNodeTable(l, labelsOrType)
		} else {
			readRelationshipTable(l, labelsOrType)
		}
	})
}

// kindOf says whether the current file holds nodes or relationships: by its role, or else
// by a header that allows only one of them.
func kindOf(l *codec.Loader) string {
	if l.File.Role != "" {
		kind, _, _ := strings.Cut(l.File.Role, ":")
		return kind
	}
	t, err := Find(l, func(cells []string) bool { return hasEnds(cells) || HasID(cells) })
	if err != nil {
		l.Check(err)
		return ""
	}
	header := columnsOf(t.Header.Cells)
	namesID, namesEnds := header.named("id") >= 0, hasEnds(t.Header.Cells)
	switch {
	case header.find(fieldID) >= 0, namesID && !namesEnds:
		return "nodes"
	case header.find(fieldStart) >= 0, namesEnds && !namesID:
		return "relationships"
	}
	l.Fail("several files must be tables, and this header does not show whether it has nodes or relationships; send it as %s", roleNames)
	return ""
}

// HasID reports whether a header has an :ID column.
func HasID(cells []string) bool { return columnsOf(cells).find(fieldID) >= 0 }

// readNodeTable gives every node the labels, which are written as in A:B.
func readNodeTable(l *codec.Loader, labels string) {
	t, err := Find(l, HasID)
	if err != nil {
		l.Check(err)
		return
	}
	t.ReadNodes(strings.FieldsFunc(labels, func(r rune) bool { return r == ':' }))
}

// ReadNodes adds a node for each row, with these labels and those of its :LABEL columns.
// The id is in the :ID column, or else in the one named id, or else in the first.
func (t *Table) ReadNodes(labels []string) {
	header := columnsOf(t.Names())
	t.columns = header
	id := header.find(fieldID)
	if id < 0 {
		id = max(header.named("id"), 0)
		header[id].field = fieldID
	}
	if t.Header.Cells[0] == "" && id > 0 {
		header[0].field = fieldIgnore
	}
	if len(labels) == 0 && header.find(fieldLabel) < 0 {
		labels = codec.VariableLabels
	}
	t.prepare(fieldID, fieldLabel)
	t.Each(t.Pass, len(header), func(cells []string) {
		cells[id] = graph.Normalize(cells[id])
		t.AddNode(graph.Node{ID: header[id].id(cells[id]), Labels: header.labelsOf(cells, labels), Properties: t.propertiesOf(cells)})
	})
}

func (cs columns) labelsOf(cells, common []string) []string {
	labels := slices.Clip(common)
	for i, c := range cs {
		if c.field != fieldLabel {
			continue
		}
		for label := range strings.SplitSeq(cells[i], ";") {
			if trimmed := strings.TrimSpace(label); trimmed != "" {
				labels = append(labels, trimmed)
			}
		}
	}
	return labels
}

package tables

import (
	"slices"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/format/codec"
	"collider/internal/graph"
)

const roleNames = "nodes, nodes:Label, relationships or relationships:TYPE"

// ReadTables reads a property graph from tables in the manner of neo4j-admin:
// all the nodes, and then all the relationships.
func ReadTables(l *codec.Loader, inputs []*codec.Input) error {
	var nodes, relationships []*codec.Input
	for _, in := range inputs {
		kind, err := kindOf(l, in)
		if err != nil {
			return err
		}
		switch kind {
		case "nodes":
			nodes = append(nodes, in)
		case "relationships":
			relationships = append(relationships, in)
		default:
			return fault.New(fault.InvalidRequest, "a part is named %s; name each as file, %s, and put options in the address", codec.Quote(in.Role), roleNames)
		}
	}
	if len(nodes) == 0 {
		return fault.New(fault.InvalidRequest, "relationships need their nodes: add a part named nodes, or send an edge list by itself")
	}
	l.Done, l.File = 0, nil
	for i, in := range slices.Concat(nodes, relationships) {
		l.Begin(in)
		read := readNodeTable
		if i >= len(nodes) {
			read = readRelationshipTable
		}
		_, name, _ := strings.Cut(in.Role, ":")
		if err := read(l, name); err != nil {
			return err
		}
	}
	return nil
}

// kindOf says whether a table holds nodes or relationships: by its role, or else
// by a header that allows only one of them.
func kindOf(l *codec.Loader, in *codec.Input) (string, error) {
	if in.Role != "" {
		kind, _, _ := strings.Cut(in.Role, ":")
		return kind, nil
	}
	l.Done, l.File = 0, in
	l.StayAt(0)
	t, err := FindTable(l, func(cells []string) bool { return namesEnds(cells) || NamesID(cells) })
	if err != nil {
		return "", err
	}
	header := columnsOf(t.Header.Cells)
	hasID, hasEnds := header.named("id") >= 0, namesEnds(t.Header.Cells)
	switch {
	case header.Find(fieldID) >= 0, hasID && !hasEnds:
		return "nodes", nil
	case header.Find(FieldStart) >= 0, hasEnds && !hasID:
		return "relationships", nil
	}
	return "", l.Fail("several files must be tables, and this header does not show whether it has nodes or relationships; send it as %s", roleNames)
}

func NamesID(cells []string) bool { return columnsOf(cells).Find(fieldID) >= 0 }

// readNodeTable gives every node the labels, which have : between them.
func readNodeTable(l *codec.Loader, labels string) error {
	t, err := FindTable(l, NamesID)
	if err != nil {
		return err
	}
	return t.ReadNodes(strings.FieldsFunc(labels, func(r rune) bool { return r == ':' }))
}

func (t *Table) ReadNodes(labels []string) error {
	header := columnsOf(t.Names())
	id := header.Find(fieldID)
	if id < 0 {
		id = max(header.named("id"), 0)
		header[id].field = fieldID
	}
	if t.Header.Cells[0] == "" && id > 0 {
		header[0].field = fieldIgnore
	}
	if len(labels) == 0 && header.Find(fieldLabel) < 0 {
		labels = codec.VariableLabels
	}
	if err := t.Prepare(header, t.Header.Line+1, fieldID, fieldLabel); err != nil {
		return err
	}
	return t.Each(t.Open, t.Header.Line+1, len(header), func(cells []string) (err error) {
		cells[id] = graph.Normalize(cells[id])
		node := graph.Node{ID: header[id].ID(cells[id]), Labels: header.labelsOf(cells, labels)}
		if node.Properties, err = t.PropertiesOf(header, cells); err != nil {
			return err
		}
		return t.AddNode(node)
	})
}

func (cs columns) labelsOf(cells, common []string) []string {
	labels := slices.Clip(common)
	for i, c := range cs {
		if c.field != fieldLabel {
			continue
		}
		for label := range strings.SplitSeq(cells[i], ";") {
			if label = strings.TrimSpace(label); label != "" {
				labels = append(labels, label)
			}
		}
	}
	return labels
}

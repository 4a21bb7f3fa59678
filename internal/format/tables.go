package format

import (
	"cmp"
	"slices"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/graph"
)

const roleNames = "nodes, nodes:Label, relationships or relationships:TYPE"

// readTables reads a property graph from tables in the manner of neo4j-admin:
// all the nodes, and then all the relationships.
func (l *loader) readTables(inputs []*input) error {
	var nodes, relationships []*input
	for _, in := range inputs {
		kind, err := l.kindOf(in)
		if err != nil {
			return err
		}
		switch kind {
		case "nodes":
			nodes = append(nodes, in)
		case "relationships":
			relationships = append(relationships, in)
		default:
			return fault.New(fault.InvalidRequest, "a part is named %s; name each as file, %s, and put options in the address", quote(in.Role), roleNames)
		}
	}
	if len(nodes) == 0 {
		return fault.New(fault.InvalidRequest, "relationships need their nodes: add a part named nodes, or send an edge list by itself")
	}
	l.done, l.in = 0, nil
	for i, in := range slices.Concat(nodes, relationships) {
		l.begin(in)
		read := l.readNodeTable
		if i >= len(nodes) {
			read = l.readRelationshipTable
		}
		_, name, _ := strings.Cut(in.Role, ":")
		if err := read(name); err != nil {
			return err
		}
	}
	return nil
}

// kindOf says whether a table holds nodes or relationships: by its role, or else
// by a header that allows only one of them.
func (l *loader) kindOf(in *input) (string, error) {
	if in.Role != "" {
		kind, _, _ := strings.Cut(in.Role, ":")
		return kind, nil
	}
	l.done, l.in = 0, in
	t, err := l.findTable(func(cells []string) bool { return namesEnds(cells) || namesID(cells) })
	if err != nil {
		return "", err
	}
	header := columnsOf(t.header.cells)
	hasID, hasEnds := header.named("id") >= 0, namesEnds(t.header.cells)
	switch {
	case header.find(fieldID) >= 0, hasID && !hasEnds:
		return "nodes", nil
	case header.find(fieldStart) >= 0, hasEnds && !hasID:
		return "relationships", nil
	}
	return "", l.fail("several files must be tables, and this header does not show whether it has nodes or relationships; send it as %s", roleNames)
}

func namesID(cells []string) bool { return columnsOf(cells).find(fieldID) >= 0 }

// readNodeTable gives every node the labels, which have : between them.
func (l *loader) readNodeTable(labels string) error {
	t, err := l.findTable(namesID)
	if err != nil {
		return err
	}
	return t.readNodes(strings.FieldsFunc(labels, func(r rune) bool { return r == ':' }))
}

func (t *table) readNodes(labels []string) error {
	header := columnsOf(t.names())
	id := header.find(fieldID)
	if id < 0 {
		id = max(header.named("id"), 0)
		header[id].field = fieldID
	}
	if t.header.cells[0] == "" && id > 0 {
		header[0].field = fieldIgnore
	}
	if len(labels) == 0 && header.find(fieldLabel) < 0 {
		labels = variableLabels
	}
	if err := t.prepare(header, t.header.line+1, fieldID, fieldLabel); err != nil {
		return err
	}
	return t.each(t.open, t.header.line+1, len(header), func(cells []string) (err error) {
		cells[id] = graph.Normalize(cells[id])
		node := graph.Node{ID: header[id].id(cells[id]), Labels: header.labelsOf(cells, labels)}
		if node.Properties, err = t.propertiesOf(header, cells); err != nil {
			return err
		}
		return t.addNode(node)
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

// readRelationshipTable gives the type to every edge whose row states none.
func (l *loader) readRelationshipTable(edgeType string) error {
	t, err := l.findTable(namesEnds)
	if err != nil {
		return err
	}
	header, firstLine, err := t.edgeColumns(t.headerByNodes)
	if err != nil {
		return err
	}
	if plain := header.named("type"); edgeType == "" && header.find(fieldType) < 0 && plain >= 0 {
		header[plain] = column{field: fieldType}
	}
	start, end, typed := header.find(fieldStart), header.find(fieldEnd), header.find(fieldType)
	if edgeType == "" && typed < 0 {
		edgeType = graph.Causes
		l.warn("the edges have the type %s; for another, add a :TYPE column or name the part relationships:TYPE", edgeType)
	}
	if err := t.prepare(header, firstLine, fieldStart, fieldEnd, fieldType); err != nil {
		return err
	}
	return t.each(t.open, firstLine, len(header), func(cells []string) error {
		properties, err := t.propertiesOf(header, cells)
		if err != nil {
			return err
		}
		rowType := edgeType
		if typed >= 0 {
			rowType = cmp.Or(cells[typed], edgeType)
		}
		return t.addRelationship(header[start].id(cells[start]), header[end].id(cells[end]), rowType, properties)
	})
}

// headerByNodes takes a first row that names a node for an edge.
func (t *table) headerByNodes() (bool, error) {
	if t.options.Header != nil {
		return *t.options.Header, nil
	}
	names := slices.DeleteFunc(slices.Clone(t.names()), func(name string) bool { return name == "" })
	for _, name := range names[:min(len(names), 2)] {
		if _, isNode := t.nodes[graph.Normalize(name)]; isNode {
			return false, nil
		}
	}
	t.warn("line %d was taken as a header, and the edges lead from its first column, %s, to its second", t.header.line, quote(names[0]))
	return true, nil
}

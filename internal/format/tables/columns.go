package tables

import (
	"regexp"
	"slices"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// The fields of neo4j-admin's headers that are not property types.
const (
	fieldID     = "ID"
	fieldLabel  = "LABEL"
	fieldStart  = "START_ID"
	fieldEnd    = "END_ID"
	fieldType   = "TYPE"
	fieldIgnore = "IGNORE"
)

// column is the meaning of one cell of a header.
type column struct {
	// name is the property that the column gives, if any.
	name string
	// field is one of the field constants, or empty for a plain property.
	field string
	// space is the ID space, as in :ID(Person).
	space string
	// parse is nil until the type is known.
	parse codec.Parser
}

// typedHeader matches neo4j-admin's name:type[](space){options}, whose last three parts
// are optional.
var typedHeader = regexp.MustCompile(`(?s)^(.*?)\s*:\s*(\w+)(\[\])?(?:\((.*)\))?(\{.*\})?$`)

// columnOf reads a header cell. Text after a colon that is no type, as in
// dc:title, is part of the name.
func columnOf(cell string) column {
	match := typedHeader.FindStringSubmatch(cell)
	if match == nil {
		return column{name: cell}
	}
	name, kind, list, space := match[1], match[2], match[3] != "", match[4]
	switch field := strings.ToUpper(kind); field {
	case fieldID:
		return column{name: name, field: field, space: space, parse: codec.ParseString}
	case fieldLabel, fieldStart, fieldEnd, fieldType, fieldIgnore:
		return column{field: field, space: space}
	}
	parse := codec.ParserOf(kind)
	switch {
	case parse == nil:
		return column{name: cell}
	case list:
		parse = codec.ListParser(parse)
	}
	return column{name: name, parse: parse}
}

// id returns the node id that a cell of this column stands for.
func (c column) id(cell string) string {
	if c.space == "" || cell == "" {
		return cell
	}
	return c.space + ":" + cell
}

// columns is a parsed header.
type columns []column

func columnsOf(cells []string) columns {
	header := make(columns, len(cells))
	for i, cell := range cells {
		header[i] = columnOf(cell)
	}
	return header
}

func (cs columns) find(field string) int {
	return slices.IndexFunc(cs, func(c column) bool { return c.field == field })
}

func (cs columns) named(name string) int {
	return slices.IndexFunc(cs, func(c column) bool { return strings.EqualFold(c.name, name) })
}

// prepare checks the columns against the fields that the table may have, and finds
// the types of the columns that state none.
func (t *Table) prepare(fields ...string) {
	seenFields, seenNames := map[string]bool{}, map[string]bool{}
	for i, c := range t.columns {
		switch {
		case c.field == fieldIgnore:
			continue
		case c.field != "" && !slices.Contains(fields, c.field):
			t.Fail("a :%s column does not belong in this table; check whether it holds nodes or relationships", c.field)
		case c.field == "" && c.name == "":
			t.Fail("column %d has no name; name it, or call it :IGNORE", i+1)
		case c.field != "" && c.field != fieldLabel && seenFields[c.field]:
			t.Fail("the header has two :%s columns", c.field)
		case c.name != "" && seenNames[graph.Normalize(c.name)]:
			t.Fail("the header has two columns named %s", codec.Quote(c.name))
		case c.parse == nil && strings.Contains(c.name, ":"):
			t.Warn("the column %s names no known type, so all of that is the name of its property", codec.Quote(c.name))
		}
		seenFields[c.field], seenNames[graph.Normalize(c.name)] = true, true
	}
	t.inferTypes()
}

// propertiesOf reads the properties of a row. An empty cell gives none.
func (t *Table) propertiesOf(cells []string) graph.Properties {
	var properties graph.Properties
	for i, c := range t.columns {
		if c.name == "" || cells[i] == "" {
			continue
		}
		value, err := c.parse(cells[i])
		if err != nil {
			t.Fail("column %s: %v", codec.Quote(c.name), err)
		}
		if properties == nil {
			properties = make(graph.Properties, len(t.columns)-i)
		}
		properties[c.name] = value
	}
	return properties
}

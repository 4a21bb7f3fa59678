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
	FieldStart  = "START_ID"
	FieldEnd    = "END_ID"
	FieldType   = "TYPE"
	fieldIgnore = "IGNORE"
)

// column is the meaning of one cell of a header.
type column struct {
	// Name is the property that the column gives, if any.
	Name  string
	field string
	space string
	// parse is nil until the type is known.
	parse codec.Parser
}

var typedHeader = regexp.MustCompile(`(?s)^(.*?)\s*:\s*(\w+)(\[\])?(?:\((.*)\))?(\{.*\})?$`)

// columnOf reads a header cell. Text after a colon that is no type, as in
// dc:title, is part of the name.
func columnOf(cell string) column {
	match := typedHeader.FindStringSubmatch(cell)
	if match == nil {
		return column{Name: cell}
	}
	name, kind, list, space := match[1], match[2], match[3] != "", match[4]
	switch field := strings.ToUpper(kind); field {
	case fieldID:
		return column{Name: name, field: field, space: space, parse: codec.ParseString}
	case fieldLabel, FieldStart, FieldEnd, FieldType, fieldIgnore:
		return column{field: field, space: space}
	}
	parse := codec.ParserOf(kind)
	switch {
	case parse == nil:
		return column{Name: cell}
	case list:
		parse = codec.ListOf(parse)
	}
	return column{Name: name, parse: parse}
}

// ID returns the node id that a cell of this column stands for.
func (c column) ID(cell string) string {
	if c.space == "" || cell == "" {
		return cell
	}
	return c.space + ":" + cell
}

// columns is a header.
type columns []column

func columnsOf(cells []string) columns {
	header := make(columns, len(cells))
	for i, cell := range cells {
		header[i] = columnOf(cell)
	}
	return header
}

func (cs columns) Find(field string) int {
	return slices.IndexFunc(cs, func(c column) bool { return c.field == field })
}

func (cs columns) named(name string) int {
	return slices.IndexFunc(cs, func(c column) bool { return strings.EqualFold(c.Name, name) })
}

// Prepare checks a header against the fields that its table may have, and finds
// the types of the columns that state none.
func (t *Table) Prepare(header columns, firstLine int, fields ...string) error {
	seen := map[string]bool{}
	for i, c := range header {
		key := c.field + ":"
		switch {
		case c.field == fieldIgnore:
			continue
		case c.field != "" && !slices.Contains(fields, c.field):
			return t.Fail("a :%s column does not belong in this table; check whether it holds nodes or relationships", c.field)
		case c.field == "" && c.Name == "":
			return t.Fail("column %d has no name; name it, or call it :IGNORE", i+1)
		case c.field != "" && c.field != fieldLabel && seen[key]:
			return t.Fail("the header has two :%s columns", c.field)
		case c.Name != "" && seen[":"+graph.Normalize(c.Name)]:
			return t.Fail("the header has two columns named %s", codec.Quote(c.Name))
		case c.parse == nil && strings.Contains(c.Name, ":"):
			t.Warn("the column %s names no known type, so all of that is the name of its property", codec.Quote(c.Name))
		}
		seen[key], seen[":"+graph.Normalize(c.Name)] = true, true
	}
	return t.inferTypes(header, firstLine)
}

// PropertiesOf reads the properties of a row. An empty cell gives none.
func (t *Table) PropertiesOf(header columns, cells []string) (graph.Properties, error) {
	var properties graph.Properties
	for i, c := range header {
		if c.Name == "" || cells[i] == "" {
			continue
		}
		value, err := c.parse(cells[i])
		if err != nil {
			return nil, t.Fail("column %s: %v", codec.Quote(c.Name), err)
		}
		if properties == nil {
			properties = make(graph.Properties, len(header)-i)
		}
		properties[c.Name] = value
	}
	return properties, nil
}

package format

import (
	"regexp"
	"slices"
	"strings"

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
	name  string
	field string
	space string
	// parse is nil until the type is known.
	parse parser
}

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
		return column{name: name, field: field, space: space, parse: parseString}
	case fieldLabel, fieldStart, fieldEnd, fieldType, fieldIgnore:
		return column{field: field, space: space}
	}
	parse := parserOf(kind)
	switch {
	case parse == nil:
		return column{name: cell}
	case list:
		parse = listOf(parse)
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

// columns is a header.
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

// endNames are the pairs of headers that name the two ends of an edge.
var endNames = [][2]string{
	{"from", "to"}, {"source", "target"}, {"cause", "effect"}, {"parent", "child"}, {"src", "dst"},
	{"source", "destination"}, {"start", "end"}, {"tail", "head"},
}

// markEnds finds the columns of an edge's ends, and reports whether there are any.
func (cs columns) markEnds() bool {
	if cs.find(fieldStart) >= 0 || cs.find(fieldEnd) >= 0 {
		return cs.find(fieldStart) >= 0 && cs.find(fieldEnd) >= 0
	}
	plain := slices.Clone(cs)
	for i := range plain {
		plain[i].name = endSuffix.ReplaceAllString(plain[i].name, "")
	}
	for _, header := range []columns{cs, plain} {
		for _, pair := range endNames {
			if from, to := header.named(pair[0]), header.named(pair[1]); from >= 0 && to >= 0 {
				cs[from], cs[to] = column{field: fieldStart}, column{field: fieldEnd}
				return true
			}
		}
	}
	return false
}

var endSuffix = regexp.MustCompile(`(?i)[ _.-]?(id|node)$`)

func namesEnds(cells []string) bool { return columnsOf(cells).markEnds() }

// prepare checks a header against the fields that its table may have, and finds
// the types of the columns that state none.
func (t *table) prepare(header columns, firstLine int, fields ...string) error {
	seen := map[string]bool{}
	for i, c := range header {
		key := c.field + ":"
		switch {
		case c.field == fieldIgnore:
			continue
		case c.field != "" && !slices.Contains(fields, c.field):
			return t.fail("a :%s column does not belong in this table; check whether it holds nodes or relationships", c.field)
		case c.field == "" && c.name == "":
			return t.fail("column %d has no name; name it, or call it :IGNORE", i+1)
		case c.field != "" && c.field != fieldLabel && seen[key]:
			return t.fail("the header has two :%s columns", c.field)
		case c.name != "" && seen[":"+graph.Normalize(c.name)]:
			return t.fail("the header has two columns named %s", quote(c.name))
		case c.parse == nil && strings.Contains(c.name, ":"):
			t.warn("the column %s names no known type, so all of that is the name of its property", quote(c.name))
		}
		seen[key], seen[":"+graph.Normalize(c.name)] = true, true
	}
	return t.inferTypes(header, firstLine)
}

// propertiesOf reads the properties of a row. An empty cell gives none.
func (t *table) propertiesOf(header columns, cells []string) (graph.Properties, error) {
	var properties graph.Properties
	for i, c := range header {
		if c.name == "" || cells[i] == "" {
			continue
		}
		value, err := c.parse(cells[i])
		if err != nil {
			return nil, t.fail("column %s: %v", quote(c.name), err)
		}
		if properties == nil {
			properties = make(graph.Properties, len(header)-i)
		}
		properties[c.name] = value
	}
	return properties, nil
}

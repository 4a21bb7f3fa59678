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

// guess is what the cells of a column without a type have been so far.
type guess struct {
	text, floats, large bool
	// words is true once a cell is not even like a number.
	words bool
	// lossy is the first cell that is like a number but would not come back.
	lossy string
}

var decimal = regexp.MustCompile(`^[-+]?(0|[1-9][\d.,]*)?[.,]?\d+([eE][-+]?\d+)?$`)

func (g *guess) see(cell string) {
	if cell == "" || g.words {
		return
	}
	number, lossless := losslessNumber(cell)
	integer, isInteger := number.(int64)
	switch {
	case lossless && isInteger:
		g.large = g.large || !exactAsFloat(integer)
	case lossless:
		g.floats = true
	case !strings.ContainsAny(cell, ".,") || !decimal.MatchString(cell):
		g.text, g.words = true, true
	case !g.text:
		g.text, g.lossy = true, cell
	}
}

// inferTypes makes a column numeric only if no value changes by it.
func (t *table) inferTypes(header columns, firstLine int) error {
	guesses := map[int]*guess{}
	for i, c := range header {
		if c.name != "" && c.parse == nil {
			guesses[i] = &guess{}
		}
	}
	if len(guesses) == 0 {
		return nil
	}
	err := t.each(t.skim, firstLine, len(header), func(cells []string) error {
		for i, g := range guesses {
			g.see(cells[i])
		}
		return nil
	})
	for i := range header {
		if g := guesses[i]; g != nil {
			header[i].parse = t.parserFor(header[i].name, g)
		}
	}
	return err
}

func (t *table) parserFor(name string, g *guess) parser {
	switch {
	case g.text && !g.words:
		t.warn("the column %s stays text, because %s would change as a number; for numbers, use decimal points and the header %s",
			quote(name), quote(g.lossy), quote(name+":float"))
		return parseString
	case g.text, g.floats && g.large:
		return parseString
	case g.floats:
		return parseFloat
	}
	return parseInteger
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

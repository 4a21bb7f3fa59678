package tables

import (
	"cmp"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"collider/internal/format/codec"
	"collider/internal/format/tables/guess"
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

// Collider's own options of a header, by which an export holds what plain CSV cannot.
const (
	// optionName is the column's name, escaped as in a URL.
	optionName = "name"
	// optionCells says that each cell is in JSON, or has an apostrophe before a formula.
	optionCells  = "cells"
	jsonCells    = "json"
	escapedCells = "escaped"
)

// column is the meaning of one cell of a header.
type column struct {
	// name is the property that the column gives, if any.
	name string
	// unnamed is true if the header has no name for it.
	unnamed bool
	// field is one of the field constants, or empty for a plain property.
	field string
	// space is the ID space, as in :ID(Person).
	space string
	// options are those in braces.
	options map[string]string
	// valueType and parse are empty until the type is known.
	valueType string
	parse     codec.Parser
	// guessed is set if the header states no type.
	guessed *guess.Column
	// notes are for the report.
	notes []string
}

// typedHeader matches neo4j-admin's name:type[](space){options}, whose last three parts
// are optional. The options may also come before the space.
var typedHeader = regexp.MustCompile(`(?s)^(.*?)\s*:\s*(\w+)(\[\])?(?:\((.*)\))?\s*(?:\{(.*)\}(?:\((.*)\))?)?$`)

// columnOf reads a header cell. Text after a colon that is no type, as in
// dc:title, is part of the name.
func columnOf(cell string) column {
	if !strings.Contains(cell, ":") {
		return column{name: cell}
	}
	match := typedHeader.FindStringSubmatch(cell)
	if match == nil {
		return column{name: cell}
	}
	c := column{name: match[1], space: cmp.Or(match[4], match[6]), options: optionsOf(match[5])}
	if name, err := url.PathUnescape(c.options[optionName]); err == nil && name != "" {
		c.name = name
	}
	switch field := strings.ToUpper(match[2]); field {
	case fieldID:
		c.field, c.valueType = field, cmp.Or(codec.TypeNamed(c.options["id-type"]), "string")
	case fieldLabel, fieldStart, fieldEnd, fieldType, fieldIgnore:
		c.field, c.name = field, ""
		return c
	default:
		if c.valueType = codec.TypeNamed(match[2]); c.valueType == "" {
			return column{name: cell}
		}
	}
	c.parse = c.withDefaults(codec.ParserOf(c.valueType))
	if match[3] != "" && c.field == "" {
		c.valueType, c.parse = c.valueType+"[]", codec.ListParser(c.parse, "")
	}
	return c
}

func optionsOf(text string) map[string]string {
	options := map[string]string{}
	for option := range strings.SplitSeq(text, ",") {
		if name, value, _ := strings.Cut(option, ":"); strings.TrimSpace(name) != "" {
			options[strings.ToLower(strings.Trim(name, ` '"`))] = strings.Trim(value, ` '"`)
		}
	}
	return options
}

// understands reports whether an option means anything for this column.
func (c column) understands(option string) bool {
	switch kind := graph.Kind(strings.TrimSuffix(c.valueType, "[]")); option {
	case "timezone":
		return kind == graph.DateTime || kind == graph.Time
	case "crs", "srid":
		return kind == graph.Point
	case "label", "id-type":
		return c.field != ""
	case optionCells:
		return c.options[option] == jsonCells || c.options[option] == escapedCells
	}
	return option == optionName
}

// withDefaults gives a time without a zone, and a point without a reference system, that of the options.
func (c column) withDefaults(parse codec.Parser) codec.Parser {
	zone, system := c.options["timezone"], "crs:"+c.options["crs"]
	if c.options["srid"] != "" {
		system = "srid:" + c.options["srid"]
	}
	switch {
	case zone != "" && c.understands("timezone"):
		return func(text string) (any, error) {
			zoned, err := inZone(graph.Kind(c.valueType), strings.TrimSpace(text), zone)
			if err != nil {
				return nil, err
			}
			return parse(zoned)
		}
	case system != "crs:" && c.understands("crs"):
		return func(text string) (any, error) {
			if lower := strings.ToLower(text); !strings.Contains(lower, "crs") && !strings.Contains(lower, "srid") {
				text = strings.Replace(text, "{", "{"+system+",", 1)
			}
			return parse(text)
		}
	}
	return parse
}

// inZone adds a zone, which is an offset or a name, to a time that has none.
func inZone(kind graph.Kind, text, zone string) (string, error) {
	local, err := graph.ParseTagged("local"+kind, text)
	if err != nil {
		return text, nil
	}
	if strings.ContainsAny(zone[:1], "+-") || zone == "Z" {
		return local.Text + zone, nil
	}
	location, err := time.LoadLocation(zone)
	switch {
	case err != nil || zone == "Local":
		return "", fmt.Errorf("the header's timezone %s is neither an offset nor a name such as Europe/Lisbon", codec.Quote(zone))
	case kind == graph.DateTime:
		return local.Text + "[" + zone + "]", nil
	}
	// A time has no day to find the offset by, so Neo4j takes today's.
	return local.Text + time.Now().In(location).Format("Z07:00"), nil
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

// findAll returns the columns of a field. There are several in a composite id.
func (cs columns) findAll(field string) (found []int) {
	for i, c := range cs {
		if c.field == field {
			found = append(found, i)
		}
	}
	return found
}

// named finds a column in any letter case, unless one has just this name.
func (cs columns) named(name string) int {
	name = graph.Normalize(name)
	if i := slices.IndexFunc(cs, func(c column) bool { return graph.Normalize(c.name) == name }); i >= 0 {
		return i
	}
	return slices.IndexFunc(cs, func(c column) bool { return strings.EqualFold(c.name, name) })
}

// isTyped reports whether the header is neo4j-admin's, which leaves nothing to guess of what the table holds.
func (cs columns) isTyped() bool { return cs.find(fieldID) >= 0 || cs.find(fieldStart) >= 0 }

// idIn returns the id that some columns of a row stand for, with a separator between the parts of a composite one.
func (t *Table) idIn(row Row, columns []int, separator string) string {
	id := t.textIn(row, columns[0])
	for _, i := range columns[1:] {
		if row.Cells[i] == "" || id == "" {
			return ""
		}
		id += separator + t.textIn(row, i)
	}
	if space := t.columns[columns[0]].space; space != "" && id != "" {
		return space + ":" + id
	}
	return id
}

// textIn returns a cell without the encoding that its header states.
func (t *Table) textIn(row Row, i int) string {
	switch cell := row.Cells[i]; t.columns[i].options[optionCells] {
	case escapedCells:
		return unescapeFormula(cell)
	case jsonCells:
		value, err := codec.ParseJSON(cell)
		text, isText := value.(string)
		if err != nil || !isText {
			t.Fail("%s is not a string in JSON, as the header says", codec.Quote(cell))
		}
		return text
	default:
		return cell
	}
}

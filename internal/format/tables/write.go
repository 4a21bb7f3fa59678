package tables

import (
	"archive/zip"
	"bufio"
	"cmp"
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"collider/internal/base/lists"
	"collider/internal/format/codec"
	"collider/internal/graph"
)

// mostTables is how many labels, and how many types, get a file of their own. Any more share
// one, so that an export stays well within the default limit on the files of an import.
const mostTables = 200

// outColumn is a column to be written. Its value is nil where a row has none.
type outColumn struct {
	// field is a field of the header, with any ID space, or empty for a property.
	field, name string
	value       func(row int) any
}

// writeZip writes a file for each label and each type, with neo4j-admin's headers. A node with
// several labels is in the file of the first. Where a plain cell would not read back as its
// value, the header's options say how the cells are encoded.
func writeZip(out *bufio.Writer, g *graph.Graph) error {
	archive := zip.NewWriter(out)
	nodes := groupRows(nodesRole, len(g.Nodes), func(i int) string { return cmp.Or(slices.Sorted(slices.Values(g.Nodes[i].Labels))...) })
	for _, file := range slices.Sorted(maps.Keys(nodes)) {
		columns := []outColumn{
			{field: fieldID, value: func(i int) any { return g.Nodes[i].ID }},
			{field: fieldLabel, value: func(i int) any { return lists.Map(g.Nodes[i].Labels, func(label string) any { return label }) }},
		}
		if err := writeTable(archive, file, nodes[file], columns, func(i int) graph.Properties { return g.Nodes[i].Properties }); err != nil {
			return err
		}
	}
	typeField := fieldType
	if !g.Class.IsDAG() {
		typeField += "(" + string(g.Class) + ")"
	}
	edges := groupRows(edgesRole, len(g.Edges), func(i int) string { return g.Edges[i].Type })
	for _, file := range slices.Sorted(maps.Keys(edges)) {
		columns := []outColumn{
			{field: fieldStart, value: func(i int) any { return g.Nodes[g.Edges[i].From].ID }},
			{field: fieldEnd, value: func(i int) any { return g.Nodes[g.Edges[i].To].ID }},
			{field: typeField, value: func(i int) any { return g.Edges[i].Type }},
		}
		if err := writeTable(archive, file, edges[file], columns, func(i int) graph.Properties { return g.Edges[i].Properties }); err != nil {
			return err
		}
	}
	return archive.Close()
}

var unsafeInFileName = regexp.MustCompile(`[^\pL\pN_]+`)

// groupRows returns the rows of each file. Names that a file system would not tell apart share one.
func groupRows(role string, count int, nameOf func(row int) string) map[string][]int {
	rows, fileOf, byLowerCase := map[string][]int{}, map[string]string{}, map[string]string{}
	for row := range count {
		name := nameOf(row)
		if fileOf[name] == "" {
			file := role + ".csv"
			if safe := unsafeInFileName.ReplaceAllString(name, "_"); safe != "" && len(rows) < mostTables {
				file = fmt.Sprintf("%s-%.50s.csv", role, safe)
			}
			file = cmp.Or(byLowerCase[strings.ToLower(file)], file)
			fileOf[name], byLowerCase[strings.ToLower(file)] = file, file
		}
		rows[fileOf[name]] = append(rows[fileOf[name]], row)
	}
	if count == 0 {
		rows[role+".csv"] = nil
	}
	return rows
}

func writeTable(archive *zip.Writer, name string, rows []int, columns []outColumn, propertiesOf func(row int) graph.Properties) error {
	names := map[string]bool{}
	for _, row := range rows {
		for name := range propertiesOf(row) {
			names[name] = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		columns = append(columns, outColumn{name: name, value: func(row int) any { return propertiesOf(row)[name] }})
	}
	file, err := archive.Create(name)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(file)
	cells, inJSON := make([]string, len(columns)), make([]bool, len(columns))
	for i, c := range columns {
		cells[i], inJSON[i] = c.header(rows)
	}
	WriteRow(out, cells)
	for _, row := range rows {
		for i, c := range columns {
			value := c.value(row)
			if inJSON[i] && value != nil {
				// No JSON starts a formula: a minus begins a number.
				cells[i] = quoteCell(string(codec.AppendJSON(nil, value)))
			} else {
				cells[i] = Cell(value)
			}
		}
		WriteRow(out, cells)
	}
	return out.Flush()
}

var plainName = regexp.MustCompile(`^[\pL\pN_]([^\pC(){}]*[^\pC\pZ(){}])?$`)

// header returns the column's cell of the header, and whether its values have to be in JSON.
func (c outColumn) header(rows []int) (cell string, inJSON bool) {
	var kind string
	var escaped bool
	for _, row := range rows {
		value := c.value(row)
		if list, _ := value.([]any); value == nil || c.field == fieldLabel && len(list) == 0 {
			continue
		}
		kind = cmp.Or(kind, codec.TypeName(value))
		inJSON = inJSON || kind != codec.TypeName(value) || !survivesAsCell(value)
		escaped = escaped || isEscaped(value)
	}
	var options []string
	if inJSON {
		kind, options = "string", append(options, optionCells+":"+jsonCells)
	} else if escaped {
		options = append(options, optionCells+":"+escapedCells)
	}
	name := c.name
	if c.field == "" && !plainName.MatchString(name) {
		name = "_" + unsafeInFileName.ReplaceAllString(name, "_")
		options = append(options, optionName+":"+strings.ReplaceAll(url.QueryEscape(c.name), "+", "%20"))
	}
	if cell = name + ":" + cmp.Or(c.field, kind); len(options) > 0 {
		cell += "{" + strings.Join(options, ",") + "}"
	}
	return Cell(cell), inJSON
}

// survivesAsCell reports whether a value would be read back from its plain text.
func survivesAsCell(value any) bool {
	text := codec.PlainText(value)
	list, _ := value.([]any)
	return text != "" && codec.SurvivesAsText(text) && !slices.ContainsFunc(list, func(item any) bool {
		text := codec.PlainText(item)
		return text == "" || text != strings.TrimSpace(text) || strings.Contains(text, ";")
	})
}

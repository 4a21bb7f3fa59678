package format

import (
	"cmp"
	"slices"
	"strings"

	"collider/internal/graph"
)

// readCSV reads a lone table: an edge list, or nodes under a header with :ID.
func readCSV(l *loader) error {
	t, err := l.findLoneTable()
	if err != nil {
		return err
	}
	if namesID(t.header.cells) {
		return t.readNodes(nil)
	}
	return t.readEdgeList()
}

func (l *loader) findLoneTable() (*table, error) {
	return l.findTable(func(cells []string) bool { return !l.headerless() && (namesEnds(cells) || namesID(cells)) })
}

func (l *loader) headerless() bool { return l.options.Header != nil && !*l.options.Header }

// edgeColumns returns the header of a table of edges and the line of its first
// row. Where the header is not a known one, hasHeader decides what the first
// row is, and the ends are the first two columns.
func (t *table) edgeColumns(hasHeader func() (bool, error)) (header columns, firstLine int, err error) {
	header = columnsOf(t.names())
	// R and pandas write row numbers under an empty name; R's write.table, under none.
	rowNumbers := column{field: fieldIgnore}
	if t.header.cells[0] == "" {
		header[0] = rowNumbers
	} else if t.numbersRows() {
		header = slices.Insert(header, 0, rowNumbers)
	}
	if t.known && header.markEnds() {
		return header, t.header.line + 1, nil
	}
	first := 0
	if header[0].field == fieldIgnore {
		first = 1
	}
	if len(header) < first+2 {
		return nil, 0, t.fail("a table of edges needs two columns, such as from,to, with a comma, semicolon, tab or pipe between them")
	}
	named, err := hasHeader()
	if err != nil {
		return nil, 0, err
	}
	header[first], header[first+1] = column{field: fieldStart}, column{field: fieldEnd}
	if named {
		return header, t.header.line + 1, nil
	}
	if len(header) > 2 {
		return nil, 0, t.fail("the table has %d columns and no header to name them; add one, such as from,to,weight", len(header))
	}
	return header, t.header.line, nil
}

// numbersRows reports whether the rows begin with a number that the header has
// no cell for.
func (t *table) numbersRows() bool {
	seen := map[string]bool{}
	for _, r := range t.sample {
		if len(r.cells) != len(t.header.cells)+1 || r.cells[len(r.cells)-1] == "" || seen[r.cells[0]] {
			return false
		}
		seen[r.cells[0]] = true
	}
	return seen["1"] && t.sample[0].cells[0] == "1" && (len(seen) == 1 || seen["2"])
}

func (t *table) askForHeader() (bool, error) {
	if t.options.Header != nil {
		return *t.options.Header, nil
	}
	names := t.names()
	if len(names) > 2 {
		return false, t.fail("the header names no ends of edges; call two columns from and to, say header=true if they are the first two, " +
			"or say format=matrix; send a table of nodes as a part named nodes (--nodes)")
	}
	return false, t.fail("it is not clear whether %s and %s are a header or an edge; name the columns from and to, or say header=true or header=false",
		quote(names[0]), quote(names[len(names)-1]))
}

func (t *table) readEdgeList() error {
	header, firstLine, err := t.edgeColumns(t.askForHeader)
	if err != nil {
		return err
	}
	for i := range header {
		header[i].name = unguard(header[i].name)
	}
	if err := t.prepare(header, firstLine, fieldStart, fieldEnd, fieldType); err != nil {
		return err
	}
	start, end, typed := header.find(fieldStart), header.find(fieldEnd), header.find(fieldType)
	return t.each(t.open, firstLine, len(header), func(cells []string) error {
		for i := range cells {
			cells[i] = unguard(cells[i])
		}
		from, to, edgeType := header[start].id(cells[start]), header[end].id(cells[end]), ""
		if typed >= 0 {
			if edgeType = cells[typed]; (row{cells: cells}).filled() == 1 && from != "" {
				return t.mention(from)
			}
		}
		properties, err := t.propertiesOf(header, cells)
		if err != nil {
			return err
		}
		return t.addListedEdge(from, to, edgeType, properties)
	})
}

func (t *table) addListedEdge(from, to, edgeType string, properties graph.Properties) error {
	if from == "" || to == "" {
		return t.fail("the edge lacks one of its ends")
	}
	for name, value := range properties {
		switch {
		case edgeType != "" || !isDrawnArrow(value):
		case value == "<->":
			edgeType = graph.SharesCause
		default:
			return t.fail("the column %s draws the edge as %s; Collider reads -> and <->, with the cause first", quote(name), value)
		}
	}
	if err := cmp.Or(t.mention(from), t.mention(to)); err != nil {
		return err
	}
	return t.addArc(from, to, cmp.Or(edgeType, graph.Causes), properties)
}

// isDrawnArrow recognizes an edge other than -> in the tables of dagitty, ggdag
// and Tetrad, which draw each in a column of its own.
func isDrawnArrow(value any) bool {
	text, _ := value.(string)
	return slices.Contains([]string{"<->", "<-", "<--", "o->", "o-o"}, text)
}

// startsFormula reports whether a spreadsheet would run the cell, or would once
// its leading apostrophes were gone.
func startsFormula(cell string) bool {
	cell = strings.TrimLeft(cell, "' ")
	return cell != "" && strings.ContainsRune("=+-@\t\r\n", rune(cell[0]))
}

// unguard removes the apostrophe with which an export disarms a formula.
func unguard(cell string) string {
	if strings.HasPrefix(cell, "'") && startsFormula(cell) {
		return cell[1:]
	}
	return cell
}

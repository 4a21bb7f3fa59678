package tables

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/format/tables/guess"
	"collider/internal/graph"
)

// endNames are the pairs of headers that name the two ends of an edge.
var endNames = [][2]string{
	{"from", "to"}, {"source", "target"}, {"cause", "effect"}, {"parent", "child"}, {"src", "dst"},
	{"source", "destination"}, {"start", "end"}, {"tail", "head"},
	{"node1", "node2"}, {"nodea", "nodeb"}, {"vertex1", "vertex2"}, {"src", "tgt"}, {"src", "dest"},
}

// likelyEndNames name the ends only in a table that has no other column.
var likelyEndNames = [][2]string{
	{"var1", "var2"}, {"variable1", "variable2"}, {"origin", "destination"}, {"regulator", "target"}, {"predictor", "outcome"},
	{"exposure", "outcome"}, {"source", "sink"}, {"causes", "effects"}, {"parents", "children"},
}

var (
	// endAffix matches what may stand around one of those names, as in source_id.
	endAffix = regexp.MustCompile(`(?i)[ _.-]?(id|node|vertex|var|variable)$|^(node|id)[ _.-]`)
	// numberedEnd matches what may be a header or a node.
	numberedEnd = regexp.MustCompile(`(?i)^(node|vertex|var|variable)[ _.-]?(\d+|[a-z])$`)
)

// ends returns the two columns whose names show an edge's ends.
func (cs columns) ends() (from, to int, found bool) {
	if from, to = cs.find(fieldStart), cs.find(fieldEnd); from >= 0 || to >= 0 {
		return from, to, from >= 0 && to >= 0
	}
	// Cytoscape's table has both ends in one cell, as in "a (activates) b".
	if joint := cs.named("shared name"); joint >= 0 && cs.named("shared interaction") >= 0 {
		return joint, joint, true
	}
	pairs := endNames
	if len(slices.DeleteFunc(slices.Clone(cs), func(c column) bool { return c.name == "" || c.unnamed })) == 2 {
		pairs = slices.Concat(pairs, likelyEndNames)
	} else if cs.named("direction") >= 0 {
		// This is ggdag's table.
		pairs = slices.Concat(pairs, [][2]string{{"name", "to"}})
	}
	// Few names are short enough to be an end's, and the rest need no regular expression.
	const longest = len("destination_variable")
	exact, unaffixed := map[string]int{}, map[string]int{}
	for i, c := range slices.Backward(cs) {
		if len(c.name) <= longest && !guess.IsNumber(c.name) {
			exact[codec.BareWord(c.name)], unaffixed[codec.BareWord(endAffix.ReplaceAllString(c.name, ""))] = i, i
		}
	}
	for _, named := range []map[string]int{exact, unaffixed} {
		for _, pair := range pairs {
			from, hasFrom := named[pair[0]]
			if to, hasTo := named[pair[1]]; hasFrom && hasTo {
				return from, to, true
			}
		}
	}
	return 0, 0, false
}

func hasEnds(cells []string) bool {
	_, _, found := columnsOf(cells).ends()
	return found
}

func hasID(cells []string) bool { return columnsOf(cells).find(fieldID) >= 0 }

func isKnownHeader(cells []string) bool { return hasEnds(cells) || hasID(cells) }

// sampled returns the cells of a column in the sample, without the empty and the missing ones.
func (t *Table) sampled(i int) (cells []string) {
	rows := t.Sample
	if t.isSaidToLackHeader() {
		rows = append([]Row{t.Header}, rows...)
	}
	for _, row := range rows {
		if i < len(row.Cells) && row.Cells[i] != "" && !guess.IsMissingMark(row.Cells[i], nil) {
			cells = append(cells, row.Cells[i])
		}
	}
	return cells
}

// isSaidToLackHeader reports whether header=false applies to all of a lone table. Among several, it is for those of edges.
func (t *Table) isSaidToLackHeader() bool {
	return t.Options.Header != nil && !*t.Options.Header && t.isLone()
}

func (t *Table) isLone() bool { return len(t.Files) == 1 && t.file.Role == "" }

// sampleIs reports whether a column has cells in the sample, and all of them pass a test.
func (t *Table) sampleIs(i int, test func(string) bool) bool {
	cells := t.sampled(i)
	return len(cells) > 0 && !slices.ContainsFunc(cells, func(cell string) bool { return !test(cell) })
}

// markColumn returns the column that draws each of the first edges, as in the tables of dagitty, ggdag and Tetrad, or -1.
func (t *Table) markColumn() int {
	for i := 0; len(t.Sample) > 0 && i < len(t.Sample[0].Cells); i++ {
		if t.sampleIs(i, isMark) {
			return i
		}
	}
	return -1
}

func isMark(text string) bool {
	_, ok := graph.ParseEdgeMark(text)
	return ok
}

// drawsEdges reports whether the second or third column has marks. A column of dashes alone may be one of missing values.
func (t *Table) drawsEdges() bool {
	at := t.markColumn()
	isDashes := func(cell string) bool { return strings.Trim(cell, "-") == "" }
	isBetween, isAfter := at == t.firstColumn()+1, at == t.firstColumn()+2
	if t.namedColumns() < 3 || !isBetween && !isAfter || at >= len(t.columns) {
		return false
	}
	_, namesMarks, _ := codec.MarkIn(t.columns[at].name, "--")
	return !t.sampleIs(at, isDashes) || namesMarks || isMark(t.columns[at].name)
}

// firstColumn skips the names of the rows.
func (t *Table) firstColumn() int {
	if t.columns[0].unnamed {
		return 1
	}
	return 0
}

func (t *Table) namedColumns() int {
	return len(slices.DeleteFunc(slices.Clone(t.columns), func(c column) bool { return c.unnamed }))
}

// endsAreValues reports whether columns such as start and end hold a record's dates or amounts, and no nodes.
func (t *Table) endsAreValues() bool {
	from, to, _ := t.columns.ends()
	starts := t.sampled(from)
	holdsDates := 2*len(slices.DeleteFunc(slices.Clone(starts), guess.IsDate)) < len(starts)
	isSpan := strings.EqualFold(t.columns[from].name, "start") && (from > t.firstColumn() || t.columns.named("id") >= 0) &&
		t.sampleIs(from, guess.IsNumber) && t.sampleIs(to, guess.IsNumber)
	return !t.columns.isTyped() && t.namedColumns() > 2 && (holdsDates || isSpan)
}

// HoldsNodes reports whether a table that comes by itself, and is no matrix, has a node in each row.
// It has, unless there is a sign of an edge list. Two columns count as one, if both could hold names.
func (t *Table) HoldsNodes() bool {
	t.parseHeader()
	first, header := t.firstColumn(), t.Options.Header
	switch {
	case t.columns.isTyped():
		return t.columns.find(fieldID) >= 0
	case t.Options.ID != "" || len(t.Options.Link) > 0:
		return true
	case t.KnownHeader:
		return t.endsAreValues()
	case t.drawsEdges(), header != nil && *header:
		return false
	case header != nil:
		return t.namedColumns() > 3 || t.namedColumns() == 3 && (!t.sampleIs(first+2, guess.IsNumber) || t.sampleIs(first, isMeasure))
	case t.columns.named("id") >= 0 || t.namedColumns() > 2 || t.namedColumns() == 1 && (first > 0 || t.file.Sheet != nil):
		return true
	}
	differ := t.sampleIs(first, isValue) != t.sampleIs(first+1, isValue)
	hasMeasures := slices.ContainsFunc(slices.Concat(t.sampled(first), t.sampled(first+1)), isMeasure)
	return t.namedColumns() == 2 && !slices.ContainsFunc(t.Header.Cells, isValue) && (differ || hasMeasures)
}

// isMeasure reports whether a cell is a date or a number with decimals, which seldom name a node.
func isMeasure(cell string) bool {
	return guess.IsDate(cell) || guess.IsNumber(cell) && strings.ContainsAny(strings.TrimSuffix(cell, ".0"), ".,")
}

// headerLooksLikeData reports whether the first row has numbers, dates or a text that recurs below it, and nothing
// that marks a header. Names that count up evenly, such as years, are a header.
func (t *Table) headerLooksLikeData() bool {
	if len(t.Sample) == 0 || t.columns[0].unnamed || t.columns.named("id") >= 0 || namesValuesOf(t.Header.Cells, t.Sample[0].Cells) {
		return false
	}
	for i, name := range t.Header.Cells {
		if !isValue(name) && slices.Contains(t.sampled(i), name) {
			return true
		}
	}
	values := slices.DeleteFunc(slices.Clone(t.Header.Cells), func(cell string) bool { return !isValue(cell) })
	countsUp, previous := len(values) > 1, -1
	for _, value := range values {
		number, err := strconv.Atoi(value)
		countsUp, previous = countsUp && err == nil && number > previous && (number == previous+1 || number > 1000), number
	}
	return len(values) > 0 && !countsUp
}

// warnIfLikeRecords warns of an edge list whose ends may be two fields of a record: it has many
// columns, or others come first and no edge begins where another ends.
func (t *Table) warnIfLikeRecords(from, to int) {
	const usualWidth = 8
	starts := t.sampled(from)
	isChained := slices.ContainsFunc(t.sampled(to), func(end string) bool { return slices.Contains(starts, end) })
	isInside := min(from, to) > t.firstColumn() && !isChained && t.columns.named("id") != min(from, to)-1
	if (isInside || t.namedColumns() > usualWidth) && from != to && t.isLone() && t.Options.Header == nil && t.markColumn() < 0 {
		t.Warn("each row was read as an edge from %s to %s; if it is a record, say id=row or id=COLUMN",
			codec.Quote(t.columns[from].name), codec.Quote(t.columns[to].name))
	}
}

// warnIfLikeEdges warns of a narrow table whose first two columns have names in common.
func (t *Table) warnIfLikeEdges() {
	const widest = 4
	first := t.firstColumn()
	targets := t.sampled(first + 1)
	shared := slices.ContainsFunc(t.sampled(first), func(cell string) bool { return !isValue(cell) && slices.Contains(targets, cell) })
	if shared && t.namedColumns() <= widest && t.columns.named("id") < 0 && t.Options.ID == "" && !t.columns.isTyped() {
		t.Warn("each row was read as a node; if it is an edge from %s to %s, say header=true, or header=false if line %d is one too",
			codec.Quote(t.columns[first].name), codec.Quote(t.columns[first+1].name), t.Header.Line)
	}
}

// IsDelimited reports whether the text is surely a table, whatever arrows its cells hold: its rows
// are regular, and the first has no arrow other than as a cell of its own.
func (t *Table) IsDelimited() bool {
	return t.separator != space && t.IsRegular() && len(t.Sample) > 0 && !slices.ContainsFunc(t.Header.Cells, func(cell string) bool {
		return !isMark(cell) && arrowOrAttribute.MatchString(cell)
	}) && len(t.title) == 0
}

var arrowOrAttribute = regexp.MustCompile(`->|<-|--|@-|\[[^\]]*(=|$)|\[(exposure|outcome|adjusted|latent|unobserved|selected)\]`)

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

// endsAreValues reports whether columns such as start and end hold a record's dates or amounts, and no nodes.
func (t *Table) endsAreValues() bool {
	from, to, _ := t.columns.ends()
	starts := t.sampled(from)
	holdsDates := 2*len(slices.DeleteFunc(slices.Clone(starts), guess.IsDate)) < len(starts)
	isSpan := strings.EqualFold(t.columns[from].name, "start") && (from > t.firstColumn() || t.columns.named("id") >= 0) &&
		t.sampleIs(from, guess.IsNumber) && t.sampleIs(to, guess.IsNumber)
	// Two columns such as exposure and outcome may as well be data.
	names := [2]string{codec.BareWord(t.columns[from].name), codec.BareWord(t.columns[to].name)}
	isData := slices.Contains(likelyEndNames, names) && t.sampleIs(to, isValue)
	return !t.columns.isTyped() && (isData || t.namedColumns() > 2 && (holdsDates || isSpan))
}

// HoldsNodes reports whether a table that comes by itself, and is no matrix, has a node in each row.
// It has, unless there is a sign of an edge list. Two columns that could both hold names are such a sign.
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

// warnIfLikeRecords warns of an edge list whose ends may be two fields of a record: they have decimals,
// it has many columns, or others come first and no edge begins where another ends.
func (t *Table) warnIfLikeRecords(from, to int) {
	const usualWidth = 8
	starts := t.sampled(from)
	isChained := slices.ContainsFunc(t.sampled(to), func(end string) bool { return slices.Contains(starts, end) })
	isInside := min(from, to) > t.firstColumn() && !isChained && t.columns.named("id") != min(from, to)-1
	areMeasures := slices.ContainsFunc(starts, isMeasure) && t.sampleIs(from, isValue) && t.sampleIs(to, isValue)
	if (isInside || areMeasures || t.namedColumns() > usualWidth) && from != to && t.isLone() && t.Options.Header == nil &&
		t.markColumn() < 0 {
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
	if shared && t.namedColumns() >= 2 && t.namedColumns() <= widest && t.columns.named("id") < 0 && t.Options.ID == "" &&
		!t.columns.isTyped() {
		t.Warn("each row was read as a node; if it is an edge from %s to %s, say header=true, or header=false if line %d is one too",
			codec.Quote(t.columns[first].name), codec.Quote(t.columns[first+1].name), t.Header.Line)
	}
}

// IsDelimited reports whether the text is surely a table, whatever arrows its cells hold: its rows
// are regular, and neither title nor header has an arrow other than as a cell of its own.
func (t *Table) IsDelimited() bool {
	hasStatement := func(row Row) bool {
		return slices.ContainsFunc(row.Cells, func(cell string) bool { return !isMark(cell) && arrowOrAttribute.MatchString(cell) })
	}
	// Lines that begin with a tab are regular too.
	hasColumns := t.separator != space && t.IsRegular() && len(t.Sample) > 0 && filled(t.Sample[0].Cells) > 1
	return hasColumns && !hasStatement(t.Header) && !slices.ContainsFunc(t.title, hasStatement)
}

var arrowOrAttribute = regexp.MustCompile(`->|<-|--|@-|\[[^\]]*(=|$)|\[(exposure|outcome|adjusted|latent|unobserved|selected)\]`)

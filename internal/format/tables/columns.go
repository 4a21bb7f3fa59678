package tables

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/format/tables/guess"
	"collider/internal/graph"
)

// parseHeader sets the columns. R and pandas write the names of rows under an empty name, and
// R's write.table under none. Either is then the first column.
func (t *Table) parseHeader() {
	t.columns = columnsOf(t.Header.Cells)
	if t.hasUnnamedRowNames() {
		t.columns = slices.Insert(t.columns, 0, column{})
	}
	for i := range t.columns {
		if c := &t.columns[i]; c.name == "" && c.field == "" && c.parse == nil {
			c.name, c.unnamed = unnamedColumn(i), true
		}
	}
}

func unnamedColumn(i int) string { return fmt.Sprint("column", i+1) }

// hasUnnamedRowNames reports whether each row begins with a name or number, for which the header has no cell.
func (t *Table) hasUnnamedRowNames() bool {
	seen, quoted := map[string]bool{}, t.quotesHeader()
	for _, r := range t.Sample {
		if len(r.Cells) != len(t.Header.Cells)+1 || r.Cells[len(r.Cells)-1] == "" || seen[r.Cells[0]] {
			return false
		}
		seen[r.Cells[0]], quoted = true, quoted && r.Quoted[0]
	}
	return len(seen) > 0 && (quoted || seen["[1,]"] || t.Sample[0].Cells[0] == "1" && (len(seen) == 1 || seen["2"]))
}

// checkColumns checks the columns against the fields that the table may have, and numbers a plain name that recurs.
func (t *Table) checkColumns(fields ...string) {
	seen := map[string]*column{}
	for i := range t.columns {
		c := &t.columns[i]
		earlier := seen[graph.Normalize(c.name)]
		switch first := t.columns.find(c.field); {
		case c.field == fieldIgnore:
			continue
		case c.field != "" && !slices.Contains(fields, c.field):
			t.Fail("a :%s column does not belong in this table; check whether it holds nodes or relationships", c.field)
		case c.field == "" && c.name == "":
			t.Fail("column %d has no name; name it, or call it :IGNORE", i+1)
		case c.field == fieldType && first < i:
			t.Fail("the header has two :%s columns", c.field)
		case c.field != "" && c.space != t.columns[first].space:
			t.Fail("the :%s columns make one id, and so need one ID space", c.field)
		case c.name != "" && earlier != nil && (c.parse != nil || earlier.parse != nil):
			t.Fail("the header has two columns named %s", codec.Quote(c.name))
		case c.name != "" && earlier != nil:
			name := c.name
			for number := i + 1; seen[graph.Normalize(c.name)] != nil; number++ {
				c.name = fmt.Sprint(name, "_", number)
			}
			t.WarnOnce("repeated column "+t.File.Name, "a column whose name recurs got its number, as in %s", codec.Quote(c.name))
		case c.parse == nil && strings.Contains(c.name, ":") && typedHeader.MatchString(c.name):
			t.Warn("the column %s names no known type, so all of that is the name of its property", codec.Quote(c.name))
		}
		seen[graph.Normalize(c.name)] = c
		for option := range c.options {
			if !c.understands(option) {
				t.WarnOnce("header option", "the option %s of column %d is not known, and was left out", codec.Quote(option), i+1)
			}
		}
	}
}

// survey passes over the rows if a column states no type, or if there is a visit to make. It
// is followed by decide.
func (t *Table) survey(visit func(Row)) {
	var guessed []int
	for i := range t.columns {
		if c := &t.columns[i]; c.name != "" && c.parse == nil {
			var sheetType string
			if sheet := t.file.Sheet; sheet != nil {
				sheetType = sheet.Types[sheet.Margin+i]
			}
			c.guessed, guessed = guess.NewColumn(c.name, sheetType, t.Options), append(guessed, i)
		}
	}
	for name, kind := range t.Options.ColumnTypes() {
		if i := t.columns.named(name); i >= 0 && t.columns[i].guessed != nil {
			t.columns[i].guessed.Type, t.columns[i].notes = kind, []string{"as types= says"}
		}
	}
	if len(guessed) == 0 && visit == nil {
		return
	}
	t.Each(t.Preview, len(t.columns), func(row Row) {
		for _, i := range guessed {
			if row.Cells[i] != "" {
				t.columns[i].guessed.Add(row.Cells[i], row.Quoted[i], row.Line)
			}
		}
		if visit != nil {
			visit(row)
		}
	})
}

// mostDoubts is how many doubts of one table become warnings. The report has them all.
const mostDoubts = 20

// decide gives a type to each column that states none.
func (t *Table) decide() {
	all := guess.Table{Options: t.Options, Separator: t.separator, IsSheet: t.file.Sheet != nil, QuotesHeader: t.quotesHeader()}
	for _, c := range t.columns {
		all.Columns = append(all.Columns, cmp.Or(c.guessed, &guess.Column{}))
	}
	all.Reread = func(visit func([]string, int) bool) {
		t.eachWhile(t.Preview, len(t.columns), func(row Row) bool { return visit(row.Cells, row.Line) })
	}
	all.Decide()
	var doubts []string
	for i := range t.columns {
		c := &t.columns[i]
		switch {
		case c.guessed == nil || c.name == "":
			continue
		case c.guessed.Err != nil:
			t.Fail("column %s: %v", codec.Quote(c.name), c.guessed.Err)
		case c.unnamed && c.guessed.IsEmpty():
			c.name = ""
		case c.unnamed && !t.headerIsData:
			doubts = append(doubts, fmt.Sprintf("column %d has no name, so it is called %s", i+1, c.name))
		}
		c.valueType, c.parse = c.guessed.ValueType, c.guessed.Parse
		doubts = append(doubts, c.guessed.Doubts...)
	}
	for _, doubt := range doubts[:min(len(doubts), mostDoubts)] {
		t.Warn("%s", doubt)
	}
	if len(doubts) > mostDoubts {
		t.Warn("%d more doubts of this kind are in the report on the columns", len(doubts)-mostDoubts)
	}
}

// report adds the columns that gave properties to the loader's report.
func (t *Table) report() {
	for _, c := range t.columns {
		if c.name == "" {
			continue
		}
		reading := guess.Reading{How: []string{"as the header says"}}
		if c.guessed != nil {
			reading = c.guessed.Reading
		}
		t.Columns = append(t.Columns, codec.Column{
			Table: t.file.Name, Name: graph.Normalize(c.name), Type: c.valueType,
			ReadAs: strings.Join(slices.Concat(reading.How, c.notes), ", "), Doubts: reading.Doubts,
		})
	}
}

// propertiesOf reads the properties of a row. An empty cell gives none, nor does a missing value.
func (t *Table) propertiesOf(row Row) graph.Properties {
	var properties graph.Properties
	for i := range t.columns {
		if t.columns[i].name == "" || row.Cells[i] == "" {
			continue
		}
		if value := t.valueIn(row, i); value != nil {
			if properties == nil {
				properties = make(graph.Properties, len(t.columns)-i)
			}
			properties[t.columns[i].name] = value
		}
	}
	return properties
}

// valueIn returns the value of a cell that is not empty, or nil if it is missing.
func (t *Table) valueIn(row Row, i int) any {
	c, cell := &t.columns[i], row.Cells[i]
	parse := c.parse
	if c.guessed != nil && c.guessed.IsMissing(cell, row.Quoted[i]) {
		return nil
	} else if len(c.options) > 0 && c.options[optionCells] == jsonCells {
		parse = codec.ParseJSON
	} else if len(c.options) > 0 {
		cell = t.textIn(row, i)
	}
	value, err := parse(cell)
	switch {
	case err == nil:
		return value
	case c.field == "" && guess.IsMissingMark(cell, t.Options.Missing):
		if note := codec.Quote(cell) + " is missing"; !slices.Contains(c.notes, note) {
			c.notes = append(c.notes, note)
		}
	case c.guessed == nil:
		t.Fail("column %s, whose header gives it the type %s: %v", codec.Quote(c.name), c.valueType, err)
	default:
		t.Fail("column %s: %v", codec.Quote(c.name), err)
	}
	return nil
}

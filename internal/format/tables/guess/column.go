// Package guess finds out what the columns of a plain table hold: numbers, dates or text,
// in which spelling, and with which marks for a missing value.
//
// A Column, in this file, sums up its cells in one pass and constant memory. Decide, in
// decide.go, then gives each a Reading. number.go and date.go examine single cells.
package guess

import (
	"slices"
	"strings"

	"collider/internal/format/codec"
)

// Column collects the evidence on one column.
type Column struct {
	Name string
	// Type is what the request or the workbook says that the column holds, or "".
	Type string
	// IsKey is true of the ids, none of which is taken for missing. It may be set after the cells are added.
	IsKey bool
	// Reading is set by Decide.
	Reading

	// sheetType is the type of a workbook's own dates, times or booleans in the column.
	sheetType       string
	breaksSheetType bool
	// givenMarks are those of the option missing.
	givenMarks []string
	// marks are the marks of a missing value that occur.
	marks []string
	// R writes all text in quotes, and NA without.
	hasBareNA, hasBareValue bool

	numbers numberEvidence
	dates   dateEvidence
	// texts counts the cells that are neither a number nor a date, nor missing.
	texts     int
	firstText cell
}

// cell is a cell that a message may point at. Its zero value stands for none.
type cell struct {
	text string
	line int
}

// note keeps the first cell that it is given.
func (c *cell) note(text string, line int) {
	if c.line == 0 {
		*c = cell{strings.Clone(text), line}
	}
}

// NewColumn returns a column with no cells yet.
func NewColumn(name, sheetType string, options codec.Options) *Column {
	return &Column{Name: name, sheetType: sheetType, givenMarks: options.Missing}
}

// textLead is by how many cells text must lead for the rest of a column to go unexamined.
// The column is text either way; the count only decides on a warning. It is a guess.
const textLead = 1000

// Add takes a cell that is not empty.
func (c *Column) Add(text string, quoted bool, line int) {
	if IsMissingMark(text, c.givenMarks) {
		c.hasBareNA = c.hasBareNA || !quoted && text == "NA"
		if !slices.Contains(c.marks, text) {
			c.marks = append(c.marks, strings.Clone(text))
		}
		return
	}
	c.hasBareValue = c.hasBareValue || !quoted
	if c.sheetType != "" && !c.breaksSheetType {
		_, err := codec.ParserOf(c.sheetType)(text)
		c.breaksSheetType = err != nil
	}
	if c.texts > c.numbers.count+c.dates.count+textLead {
		return
	}
	if n, ok := scanNumber(text); ok {
		c.numbers.add(n, text, line)
	} else if d, ok := scanDate(text); ok {
		c.dates.add(d, text, line)
	} else if isInfinity(text) {
		c.numbers.infinities++
	} else {
		c.texts++
		c.firstText.note(text, line)
	}
}

// fitsSheetType reports whether all the cells can have the type that a workbook gives some.
func (c *Column) fitsSheetType() bool {
	if strings.Contains(c.sheetType, "date") {
		return c.dates.count == c.values() && c.dates.otherSpelling.line == 0
	}
	return c.sheetType != "" && !c.breaksSheetType
}

// IsEmpty reports whether no cell has been added.
func (c *Column) IsEmpty() bool { return c.values() == 0 && len(c.marks) == 0 }

func (c *Column) values() int {
	return c.texts + c.numbers.count + c.numbers.infinities + c.dates.count
}

// IsMissingMark reports whether a cell is one of the given marks, or without any, one of those
// that R, pandas, SAS, databases and spreadsheets write.
func IsMissingMark(text string, given []string) bool {
	if len(given) > 0 {
		return slices.Contains(given, text)
	}
	switch text {
	case "NA", "na", "N/A", "n/a", "N/a", "NaN", "nan", "NAN", "NULL", "null", "Null", ".", "<NA>", "NaT", `\N`,
		"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#NV", "#WERT!":
		return true
	}
	return false
}

// IsNumber reports whether a cell is a number in any spelling.
func IsNumber(text string) bool {
	if text == "" {
		return false
	}
	_, ok := scanNumber(text)
	return ok
}

// IsDate reports whether a cell is a date or a time of day, in any spelling.
func IsDate(text string) bool {
	_, isDate := scanDate(text)
	_, isTime := scanClock(text)
	return isDate || isTime
}

package tables

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"collider/internal/format/codec"
)

// columnStats sums up the cells of a column that states no type.
type columnStats struct {
	hasFloat bool
	// hasLargeInteger is true if an integer is too large for a float64 to hold exactly.
	hasLargeInteger bool
	// numeric counts the cells that look like numbers, and other the rest.
	numeric, other int
	// firstText is the first cell that would change if it were stored as a number.
	firstText     string
	firstTextLine int
}

// decimal matches a number with a decimal comma or thousands separators too.
var decimal = regexp.MustCompile(`^[-+]?(0|[1-9][\d.,]*)?[.,]?\d+([eE][-+]?\d+)?$`)

func (s *columnStats) add(cell string, line int) {
	number, lossless := codec.LosslessNumber(cell)
	integer, isInteger := number.(int64)
	switch {
	case !lossless && s.firstText == "":
		s.firstText, s.firstTextLine = cell, line
	case lossless && !isInteger:
		s.hasFloat = true
	case lossless && (integer < -1<<53 || integer > 1<<53):
		s.hasLargeInteger = true
	}
	// The two cheap tests keep most text from the regular expression.
	if lossless || cell[0] <= '9' && strings.ContainsAny(cell, ".,eE") && decimal.MatchString(cell) {
		s.numeric++
	} else {
		s.other++
	}
}

// inferTypes gives a type to each column that states none, which takes a pass over the
// file. A column is numeric only if none of its values changes by that.
func (t *Table) inferTypes() {
	untyped := map[int]*columnStats{}
	for i, c := range t.columns {
		if c.name != "" && c.parse == nil {
			untyped[i] = &columnStats{}
		}
	}
	if len(untyped) == 0 {
		return
	}
	t.Each(t.Preview, len(t.columns), func(cells []string) {
		for i, stats := range untyped {
			if cells[i] != "" {
				stats.add(cells[i], t.Line())
			}
		}
	})
	for _, i := range slices.Sorted(maps.Keys(untyped)) {
		t.columns[i].parse = t.parserFor(t.columns[i], untyped[i])
	}
}

// parserFor chooses the type of a column. It warns of one that stays text though most of
// its cells look like numbers.
func (t *Table) parserFor(c column, s *columnStats) codec.Parser {
	if s.firstText != "" && s.numeric > s.other && c.field != fieldID {
		t.Warn("the column %s stays text because of %s on line %d; for numbers, head it %s, use decimal points, and leave missing values empty",
			codec.Quote(c.name), codec.Quote(s.firstText), s.firstTextLine, codec.Quote(c.name+":float"))
	}
	switch {
	case s.firstText != "", s.hasFloat && s.hasLargeInteger:
		return codec.ParseString
	case s.hasFloat:
		return codec.ParseFloat
	}
	return codec.ParseInteger
}

package tables

import (
	"regexp"
	"strings"

	"collider/internal/format/codec"
)

// guess is what the cells of a column without a type have been so far.
type guess struct {
	floats, large bool
	// numeric counts the cells that look like numbers, and words the others.
	numeric, words int
	// odd is the first cell that would not come back from a number.
	odd     string
	oddLine int
}

var decimal = regexp.MustCompile(`^[-+]?(0|[1-9][\d.,]*)?[.,]?\d+([eE][-+]?\d+)?$`)

func (g *guess) see(cell string, line int) {
	if cell == "" {
		return
	}
	number, lossless := codec.LosslessNumber(cell)
	if integer, isInteger := number.(int64); lossless {
		g.large, g.floats = g.large || isInteger && !codec.ExactAsFloat(integer), g.floats || !isInteger
	} else if g.odd == "" {
		g.odd, g.oddLine = cell, line
	}
	if lossless || cell[0] <= '9' && strings.ContainsAny(cell, ".,eE") && decimal.MatchString(cell) {
		g.numeric++
	} else {
		g.words++
	}
}

// inferTypes makes a column numeric only if no value changes by it.
func (t *Table) inferTypes(header columns, firstLine int) error {
	guesses := map[int]*guess{}
	for i, c := range header {
		if c.Name != "" && c.parse == nil {
			guesses[i] = &guess{}
		}
	}
	if len(guesses) == 0 {
		return nil
	}
	err := t.Each(t.Skim, firstLine, len(header), func(cells []string) error {
		for i, g := range guesses {
			g.see(cells[i], t.Line())
		}
		return nil
	})
	for i := range header {
		if g := guesses[i]; g != nil {
			header[i].parse = t.parserFor(header[i], g)
		}
	}
	return err
}

// parserFor warns of a column that stays text though most of it is numbers.
func (t *Table) parserFor(c column, g *guess) codec.Parser {
	switch {
	case g.odd != "" && g.numeric > g.words && c.field != fieldID:
		t.Warn("the column %s stays text because of %s on line %d; for numbers, head it %s, use decimal points, and leave missing values empty",
			codec.Quote(c.Name), codec.Quote(g.odd), g.oddLine, codec.Quote(c.Name+":float"))
		return codec.ParseString
	case g.odd != "", g.floats && g.large:
		return codec.ParseString
	case g.floats:
		return codec.ParseFloat
	}
	return codec.ParseInteger
}

package guess

import (
	"errors"
	"fmt"
	"hash/maphash"
	"slices"
	"strings"

	"collider/internal/base/lists"
	"collider/internal/format/codec"
	"collider/internal/graph"
)

// Reading is how to read the cells of a column.
type Reading struct {
	// ValueType names the type of what Parse returns.
	ValueType string
	Parse     codec.Parser
	// HoldsDates is true if Parse returns dates as ISO text.
	HoldsDates bool
	// How describes the reading in a few phrases, and Doubts are the guesses in it that could be wrong.
	How, Doubts []string
	// Err is set if the column cannot have the type that it was given.
	Err error

	notation notation
	order    string
	// missing are the marks that stand for a missing value. With onlyBare, that is NA without quotes.
	missing  []string
	onlyBare bool
}

// IsMissing reports whether a cell stands for a missing value.
func (r *Reading) IsMissing(text string, quoted bool) bool {
	return len(r.missing) > 0 && (!quoted || !r.onlyBare) && slices.Contains(r.missing, text)
}

func (r *Reading) say(format string, args ...any) {
	r.How = append(r.How, fmt.Sprintf(format, args...))
}

func (c *Column) doubt(format string, args ...any) {
	c.Doubts = append(c.Doubts, "the column "+codec.Quote(c.Name)+" "+fmt.Sprintf(format, args...))
}

// String points at the cell in a message.
func (c cell) String() string { return fmt.Sprintf("%s on line %d", codec.Quote(c.text), c.line) }

// Table is what the columns of a table share.
type Table struct {
	Columns   []*Column
	Options   codec.Options
	Separator byte
	IsSheet   bool
	// QuotesHeader is true if the header's names are in quotes, as R writes them.
	QuotesHeader bool
	// Reread passes over the cells again, for as long as visit returns true. A row has one for each of the Columns.
	Reread func(visit func(row []string, line int) (more bool))

	// shows and orders are the notations and the orders of dates that some column leaves no doubt of.
	shows  [2]bool
	orders []string
}

// Decide gives each column its Reading. A column that is unsure of its notation, its order of
// dates or its missing values follows the others. Only a column that may spell one number in
// two ways costs a second pass.
func (t *Table) Decide() {
	for _, c := range t.Columns {
		for in := range t.shows {
			t.shows[in] = t.shows[in] || c.numbers.count == c.values() && c.numbers.shows(notation(in))
		}
		if order := c.dates.order(); order != "" && c.dates.count == c.values() && !slices.Contains(t.orders, order) {
			t.orders = append(t.orders, order)
		}
	}
	for _, c := range t.Columns {
		c.Reading = Reading{ValueType: "string", Parse: codec.ParseString}
		if c.Type == "" && c.fitsSheetType() {
			c.Type = c.sheetType
			c.say("as the workbook has it")
		}
		if c.Type != "" {
			c.asGiven(t)
		} else if c.IsKey && len(c.marks) > 0 {
			continue
		} else if problem := c.guess(t); problem != "" {
			c.stayText(problem)
		}
	}
	t.keepTwoSpellingsApart()
	t.chooseMissing()
}

func (c *Column) stayText(problem string) {
	c.Reading = Reading{ValueType: "string", Parse: codec.ParseString}
	c.doubt("stays text: %s", problem)
}

// guess reads a column as its cells suggest. It returns why one stays text although most of its cells are none.
func (c *Column) guess(t *Table) (problem string) {
	numbers, dates, all := c.numbers.count+c.numbers.infinities, c.dates.count, c.values()
	switch {
	case numbers == all && c.numbers.count > 0:
		return c.asNumbers(t)
	case dates == all && all > 0:
		return c.asDates(t)
	case c.IsKey:
	case c.numbers.count > 0 && 2*numbers >= all && c.numbers.code.line == 0:
		return c.spoiledBy("number", c.dates.first)
	case dates > 0 && 2*dates >= all:
		return c.spoiledBy("date", c.numbers.first)
	}
	return ""
}

// spoiledBy names the first text in a column, or else the other cell that does not belong there.
func (c *Column) spoiledBy(kind string, other cell) string {
	if c.firstText.line == 0 {
		return fmt.Sprintf("%s is no %s", other, kind)
	}
	if strings.ContainsAny(c.firstText.text, "0123456789,") && c.texts > 1 {
		return fmt.Sprintf("%s is no %s, nor are %d more cells", c.firstText, kind, c.texts-1)
	}
	marks := strings.Join(slices.Concat(c.givenMarks, c.marksNotGiven(), []string{c.firstText.text}), ",")
	return fmt.Sprintf("%s is no %s; if it stands for a missing value, say missing=%.80s", c.firstText, kind, marks)
}

func (c *Column) marksNotGiven() []string {
	if len(c.givenMarks) > 0 {
		return nil
	}
	return c.marks
}

// asGiven reads a column as its Type, in whichever spelling it has.
func (c *Column) asGiven(t *Table) {
	kind, isList := strings.CutSuffix(c.Type, "[]")
	var problem string
	switch name := codec.TypeNamed(kind); {
	case isList:
		c.ValueType, c.Parse = name+"[]", codec.ListParser(codec.ParserOf(kind), t.Options.Split)
	case name == "integer", name == "float":
		problem = c.chooseNotation(t)
		c.readNumbers(name == "float")
	case name == "boolean":
		c.ValueType, c.Parse = name, parseFlag
	case strings.Contains(name, "date"), strings.Contains(name, "time"):
		problem = c.chooseOrder(t)
		c.ValueType, c.Parse = name, c.temporalParser(graph.Kind(name))
	default:
		c.ValueType, c.Parse = name, codec.ParserOf(kind)
	}
	if problem != "" {
		c.Err = errors.New(problem)
	}
}

func parseFlag(text string) (any, error) {
	if yes, isFlag := codec.Flag(text); isFlag {
		return yes, nil
	}
	return codec.ParseBoolean(text)
}

// keepTwoSpellingsApart turns a column of numbers back into text if two of its spellings would become one number.
func (t *Table) keepTwoSpellingsApart() {
	suspects := map[int]*spellings{}
	for i, c := range t.Columns {
		if c.Type == "" && c.ValueType != "string" && c.maySpellTwice() {
			suspects[i] = &spellings{notation: c.notation, seed: maphash.MakeSeed(), of: map[uint64]uint64{}}
		}
	}
	if len(suspects) == 0 {
		return
	}
	t.Reread(func(row []string, line int) bool {
		for i, seen := range suspects {
			if c := t.Columns[i]; row[i] != "" && !slices.Contains(c.marks, row[i]) && seen.isSecond(row[i]) {
				c.stayText(fmt.Sprintf("%s and an earlier cell spell one number in two ways, as 1.1 and 1.10 do; for numbers, say types=%s:float",
					cell{row[i], line}, c.Name))
				delete(suspects, i)
			}
		}
		return len(suspects) > 0
	})
}

// chooseMissing decides which marks stand for a missing value. In text, NA may be Namibia, so there it takes more evidence.
func (t *Table) chooseMissing() {
	var inUse []string
	isText := func(c *Column) bool { return c.ValueType == "string" && !c.HoldsDates }
	for _, c := range t.Columns {
		if !isText(c) {
			inUse = append(inUse, c.marks...)
		}
	}
	slices.Sort(inUse)
	inUse = slices.Compact(inUse)
	for _, c := range t.Columns {
		switch {
		case c.IsKey:
		case !isText(c), len(t.Options.Missing) > 0:
			c.missing = c.marks
		case c.Type != "":
		case c.hasBareNA && !c.hasBareValue && (t.QuotesHeader || c.values() > 1):
			c.missing, c.onlyBare = []string{"NA"}, true
		default:
			c.missing = slices.DeleteFunc(slices.Clone(c.marks), func(mark string) bool { return !slices.Contains(inUse, mark) })
			if len(c.missing) > 0 && c.values() > 0 {
				c.doubt("is text, but %s was read as missing there as it is among numbers; to keep it, say types=%s:string",
					codec.Quote(c.missing[0]), c.Name)
			}
		}
		if len(c.How) == 0 && c.Type == "" {
			c.say("%s", map[bool]string{true: "text", false: "no values"}[c.values() > 0 || len(c.missing) < len(c.marks)])
		}
		if len(c.missing) > 0 {
			c.say("%s is missing", strings.Join(lists.Map(c.missing, codec.Quote), " or "))
		}
	}
}

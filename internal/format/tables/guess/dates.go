package guess

import (
	"cmp"
	"fmt"
	"regexp"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// dateEvidence sums up the cells of a column that are dates.
type dateEvidence struct {
	count    int
	first    cell
	spelling spelling
	// otherSpelling is the first cell that is not spelled as the first.
	otherSpelling                 cell
	rewritten, hasTimes, hasZones bool
	// These are the first cells that allow one order of day and month, and the first that allows two meanings.
	onlyDayFirst, onlyMonthFirst, either cell
}

// namesDate matches the usual names of a column of dates.
var namesDate = regexp.MustCompile(`Date|(?i:(^|[^a-z])(date|datum|day|dob|born|since|until|start|end|due)($|[^a-z])|date$|ed([ _](at|` +
	`on))?$)`)

func (e *dateEvidence) add(d date, text string, line int) {
	if e.count++; e.count == 1 {
		e.first.note(text, line)
		e.spelling = d.spelling
	} else if d.spelling != e.spelling {
		e.otherSpelling.note(text, line)
	}
	e.rewritten = e.rewritten || !d.isISO
	e.hasTimes, e.hasZones = e.hasTimes || !d.clock.isMidnight(), e.hasZones || d.clock.zone != ""
	switch {
	case !d.leavesOrderOpen(), d.day == d.month:
	case d.day > 12:
		e.onlyDayFirst.note(text, line)
	case d.month > 12:
		e.onlyMonthFirst.note(text, line)
	default:
		e.either.note(text, line)
	}
}

// order returns the one order of day and month that the cells allow, or "".
func (e *dateEvidence) order() string {
	switch {
	case e.onlyDayFirst.line > 0 && e.onlyMonthFirst.line == 0:
		return codec.DayFirst
	case e.onlyMonthFirst.line > 0 && e.onlyDayFirst.line == 0:
		return codec.MonthFirst
	}
	return ""
}

// chooseOrder sets the column's order of day and month. If there is none to choose, it returns why.
func (c *Column) chooseOrder(t *Table) (problem string) {
	e := &c.dates
	c.order = cmp.Or(t.Options.Dates, e.order())
	switch {
	case e.onlyDayFirst.line > 0 && e.onlyMonthFirst.line > 0:
		return fmt.Sprintf("%s has the day first, and %s the month", e.onlyDayFirst, e.onlyMonthFirst)
	case e.order() != "" && e.order() != c.order:
		return fmt.Sprintf("%s does not fit dates=%s", cmp.Or(e.onlyDayFirst, e.onlyMonthFirst), c.order)
	case c.order == "" && e.either.line > 0:
		if len(t.orders) != 1 {
			return fmt.Sprintf("day and month cannot be told apart in %s; say dates=dmy or dates=mdy", e.either)
		}
		c.order = t.orders[0]
		c.doubt("has %s, which was read as %s like the dates of another column; dates=dmy or dates=mdy decides", e.either, c.order)
	}
	if e.spelling.shortYear {
		c.doubt("has years of two digits, as in %s, which were put last and between %d and %d", e.first, 1900+centuryPivot, 1999+centuryPivot)
	}
	if c.order != "" && (e.spelling.leavesOrderOpen() || e.otherSpelling.line > 0) {
		c.say("%s", map[string]string{codec.DayFirst: "day first", codec.MonthFirst: "month first"}[c.order])
	}
	return ""
}

// asDates reads a column whose cells all look like dates as ISO text. If it cannot, it returns why.
func (c *Column) asDates(t *Table) (problem string) {
	e := &c.dates
	if e.otherSpelling.line > 0 {
		kind := graph.Date
		if e.hasZones {
			kind = graph.DateTime
		} else if e.hasTimes {
			kind = graph.LocalDateTime
		}
		return fmt.Sprintf("%s and %s are spelled in different ways; to read both, say types=%s:%s", e.first, e.otherSpelling, c.Name, kind)
	}
	c.say("dates as ISO text")
	if problem := c.chooseOrder(t); problem != "" {
		return problem
	}
	c.HoldsDates = true
	if e.rewritten {
		c.Parse = func(text string) (any, error) { return c.iso(text), nil }
	}
	return ""
}

// iso rewrites a date, and returns anything else as it is.
func (c *Column) iso(text string) string {
	d, ok := scanDate(text)
	if !ok {
		return text
	}
	if d.leavesOrderOpen() && c.order == codec.MonthFirst {
		d = d.swapped()
	}
	return d.iso()
}

// temporalParser reads any spelling of a date or a time as a value of that kind.
func (c *Column) temporalParser(kind graph.Kind) codec.Parser {
	return func(text string) (any, error) {
		if time, isTime := scanClock(text); isTime {
			text = string(time.appendISO(nil))
		} else if d, isDate := scanDate(text); isDate && kind == graph.Date && d.clock.isMidnight() {
			text = c.iso(text)[:len("2006-01-02")]
		} else if isSerial(text) {
			text = serialDate(text)
		}
		return graph.ParseTagged(kind, c.iso(text))
	}
}

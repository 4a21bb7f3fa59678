package graph

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"
	"time"
	_ "time/tzdata" // A named zone must not depend on the files of the host.
)

// layouts are the spellings that are read for each kind. The first is the one that is
// written. Without a zone, a datetime or a time is in UTC, as it is for neo4j-admin.
var layouts = map[Kind][]string{
	Date:          {time.DateOnly, "20060102"},
	DateTime:      append(clockLayouts("2006-01-02T", "Z07:00", "Z0700", "Z07", ""), time.DateOnly),
	LocalDateTime: append(clockLayouts("2006-01-02T", ""), time.DateOnly),
	Time:          clockLayouts("", "Z07:00", "Z0700", "Z07", ""),
	LocalTime:     clockLayouts("", ""),
}

// clockLayouts returns a time of day, with and without seconds, between a date and each of the zones.
func clockLayouts(date string, zones ...string) (all []string) {
	for _, zone := range zones {
		all = append(all, date+"15:04:05.999999999"+zone, date+"15:04"+zone)
	}
	return all
}

// FromTime returns t as a value of one of the five date and time kinds. A
// datetime keeps the name of its zone, as in ...+02:00[Europe/Berlin].
func FromTime(kind Kind, t time.Time) Tagged {
	text := t.Format(layouts[kind][0])
	if kind == DateTime && HasNamedZone(t) {
		text += "[" + t.Location().String() + "]"
	}
	return Tagged{kind, text}
}

// HasNamedZone reports whether t is in a region, such as Europe/Berlin, and not
// at a mere offset.
func HasNamedZone(t time.Time) bool { return strings.Contains(t.Location().String(), "/") }

// Time returns the moment that a date or time value stands for, in UTC where it
// has no zone. It reports false for the other kinds, and for invalid text.
func (v Tagged) Time() (time.Time, bool) {
	// Neo4j allows no greater offset from UTC.
	const maxOffsetSeconds = 18 * 60 * 60
	text, bracketed, named := strings.Cut(strings.Replace(v.Text, " ", "T", 1), "[")
	zone, closed := strings.CutSuffix(bracketed, "]")
	if layouts[v.Kind] == nil || named && (!closed || zone == "Local" || v.Kind != DateTime) {
		return time.Time{}, false
	}
	// The empty name gives UTC.
	location, err := time.LoadLocation(zone)
	if err != nil {
		return time.Time{}, false
	}
	for _, layout := range layouts[v.Kind] {
		if t, err := time.ParseInLocation(layout, text, location); err == nil {
			if named {
				t = t.In(location)
			}
			_, offset := t.Zone()
			return t, max(offset, -offset) <= maxOffsetSeconds
		}
	}
	return time.Time{}, false
}

// Span is a duration in Neo4j's four units, of which no two convert exactly.
// Nanos is from 0 to 999,999,999.
type Span struct {
	Months, Days, Seconds int64
	Nanos                 int
}

// FromSpan returns a value of the kind Duration, such as P14M3DT4.5S.
func FromSpan(span Span) Tagged {
	text := "P"
	if span.Months != 0 {
		text += fmt.Sprint(span.Months, "M")
	}
	if span.Days != 0 {
		text += fmt.Sprint(span.Days, "D")
	}
	seconds := new(big.Rat).Add(big.NewRat(span.Seconds, 1), big.NewRat(int64(span.Nanos), 1e9))
	if seconds.Sign() != 0 || text == "P" {
		text += "T" + strings.TrimSuffix(strings.TrimRight(seconds.FloatString(9), "0"), ".") + "S"
	}
	return Tagged{Duration, text}
}

// spanText matches an ISO 8601 duration. Its groups are the sign, and then the years,
// months, weeks, days, hours, minutes and seconds. Each # stands for an integer.
var spanText = regexp.MustCompile(strings.ReplaceAll(
	`^(-)?P(?:(#)Y)?(?:(#)M)?(?:(#)W)?(?:(#)D)?(?:T(?:(#)H)?(?:(#)M)?(?:(#(?:\.\d{1,9})?)S)?)?$`, "#", `-?\d{1,19}`))

// Span returns the parts of a Duration, and reports false for other kinds and for invalid text.
func (v Tagged) Span() (Span, bool) {
	match := spanText.FindStringSubmatch(v.Text)
	// The pattern makes every part optional, but ISO 8601 wants one after P and after T.
	if v.Kind != Duration || match == nil || strings.HasSuffix(v.Text, "P") || strings.HasSuffix(v.Text, "T") {
		return Span{}, false
	}
	// sum multiplies each part by its unit, and adds them up exactly.
	sum := func(parts []string, units ...int64) *big.Int {
		total := new(big.Rat)
		for i, unit := range units {
			if count, given := new(big.Rat).SetString(parts[i]); given {
				total.Add(total, count.Mul(count, big.NewRat(unit, 1)))
			}
		}
		if match[1] == "-" {
			total.Neg(total)
		}
		return total.Num()
	}
	months, days := sum(match[2:], 12, 1), sum(match[4:], 7, 1)
	seconds, nanos := new(big.Int).DivMod(sum(match[6:], 3600e9, 60e9, 1e9), big.NewInt(1e9), new(big.Int))
	// Neo4j refuses a duration whose mean length overflows 64 bits of seconds.
	return Span{months.Int64(), days.Int64(), seconds.Int64(), int(nanos.Int64())},
		months.BitLen() <= 39 && days.BitLen() <= 44 && seconds.BitLen() <= 62
}

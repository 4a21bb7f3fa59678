package graph

import (
	"encoding/json"
	"fmt"
	"time"
)

// Kind names a Neo4j type for which JSON has no literal.
type Kind string

// The kinds of a Tagged value, named as in neo4j-admin's CSV headers.
const (
	Date          Kind = "date"
	DateTime      Kind = "datetime"
	LocalDateTime Kind = "localdatetime"
	Time          Kind = "time"
	LocalTime     Kind = "localtime"
	Duration      Kind = "duration"
	Point         Kind = "point"
	ByteArray     Kind = "bytes"
)

var layouts = map[Kind]string{
	Date:          time.DateOnly,
	DateTime:      time.RFC3339Nano,
	LocalDateTime: "2006-01-02T15:04:05.999999999",
	Time:          "15:04:05.999999999Z07:00",
	LocalTime:     "15:04:05.999999999",
}

// Tagged is a value of one of those kinds, as canonical text. It is comparable.
type Tagged struct {
	Kind Kind
	Text string
}

// FromTime returns t as a value of one of the five date and time kinds.
func FromTime(kind Kind, t time.Time) Tagged {
	return Tagged{kind, t.Format(layouts[kind])}
}

// Time returns the moment that a date or time value stands for, in UTC where it
// has no zone. It reports false for the other kinds.
func (v Tagged) Time() (time.Time, bool) {
	layout, temporal := layouts[v.Kind]
	t, err := time.Parse(layout, v.Text)
	return t, temporal && err == nil
}

// MarshalJSON writes {"date": "2024-05-01"}. No property is a map, so the form
// is unambiguous.
func (v Tagged) MarshalJSON() ([]byte, error) {
	return json.Marshal(map[Kind]string{v.Kind: v.Text})
}

// ParseTagged reads the ISO 8601 text of a date or time value.
func ParseTagged(kind Kind, text string) (Tagged, error) {
	t, ok := Tagged{kind, text}.Time()
	if !ok {
		return Tagged{}, fmt.Errorf("%q is not a %s in ISO 8601 form", text, kind)
	}
	return FromTime(kind, t), nil
}

// Known reports whether k is one of the kinds above.
func (k Kind) Known() bool {
	return layouts[k] != "" || k == Duration || k == Point || k == ByteArray
}

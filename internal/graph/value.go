package graph

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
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

// Tagged is a value of one of those kinds, as canonical text. It is comparable.
type Tagged struct {
	Kind Kind
	Text string
}

// Known reports whether k is one of the kinds above.
func (k Kind) Known() bool { return examples[k] != "" }

// MarshalJSON writes {"date": "2024-05-01"}. No property is a map, so the form
// is unambiguous.
func (v Tagged) MarshalJSON() ([]byte, error) {
	return json.Marshal(map[Kind]string{v.Kind: v.Text})
}

// ParseTagged reads a value as neo4j-admin does: ISO 8601 for dates, times and
// durations, a map such as {x: 1, y: 2} for a point; and base64 for bytes.
func ParseTagged(kind Kind, text string) (Tagged, error) {
	given := Tagged{kind, text}
	if t, ok := given.Time(); ok {
		return FromTime(kind, t), nil
	}
	if span, ok := given.Span(); ok {
		return FromSpan(span), nil
	}
	if place, ok := given.Place(); ok {
		return FromPlace(place), nil
	}
	if data, ok := given.Bytes(); ok {
		return FromBytes(data), nil
	}
	return Tagged{}, fmt.Errorf("%.60q is not a %s value such as %s", text, kind, examples[kind])
}

// examples has a value of every kind, for error messages.
var examples = map[Kind]string{
	Date:          "2024-05-31",
	DateTime:      "2024-05-31T14:30:00+02:00",
	LocalDateTime: "2024-05-31T14:30:00",
	Time:          "14:30:00+02:00",
	LocalTime:     "14:30:00",
	Duration:      "P1M2DT3H",
	Point:         "{latitude: 55.6, longitude: 12.9}",
	ByteArray:     "AQID (base64)",
}

// FromBytes returns a value of the kind ByteArray.
func FromBytes(data []byte) Tagged {
	return Tagged{ByteArray, base64.StdEncoding.EncodeToString(data)}
}

// Bytes returns the content of a ByteArray, and reports false for other kinds.
func (v Tagged) Bytes() ([]byte, bool) {
	if v.Kind != ByteArray {
		return nil, false
	}
	data, err := base64.StdEncoding.DecodeString(v.Text)
	return data, err == nil
}

// SizeOf estimates the bytes that a property value, or a map of them, takes in memory.
// Its overheads for a value and for a map are rough guesses.
func SizeOf(value any) int {
	size := 32
	switch value := value.(type) {
	case string:
		size += len(value)
	case []byte:
		size += len(value)
	case Tagged:
		size += len(value.Text)
	case []any:
		for _, item := range value {
			size += SizeOf(item)
		}
	case Properties:
		size += 300
		for name, item := range value {
			size += len(name) + SizeOf(item)
		}
	}
	return size
}

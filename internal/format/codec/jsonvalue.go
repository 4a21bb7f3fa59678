package codec

import (
	"encoding/json"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"collider/internal/graph"
)

// ErrUnstorable is the error for a JSON value that no property can hold.
var ErrUnstorable = errors.New("a value must be a string, a number, a boolean, a typed value such as " +
	`{"date": "2024-05-01"}, or a list of one of these`)

// PropertyOfJSON turns a JSON value into a property value, or nil for null.
func PropertyOfJSON(value any) (any, error) {
	switch value := value.(type) {
	case json.Number:
		return ParseNumber(string(value))
	case []any:
		for i, item := range value {
			var err error
			if value[i], err = PropertyOfJSON(item); err != nil {
				return nil, err
			}
		}
		if list, ok := graph.StorableList(value); ok {
			return list, nil
		}
		return nil, ErrUnstorable
	case map[string]any:
		for kind, text := range value {
			text, isText := text.(string)
			if isText && len(value) == 1 && (kind == "float" || graph.Kind(kind).Known()) {
				return ParserOf(kind)(strings.TrimSpace(text))
			}
		}
		return nil, ErrUnstorable
	}
	return value, nil
}

// ParseJSON is the Parser of a value in JSON.
func ParseJSON(text string) (any, error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	var value any
	if err := decoder.Decode(&value); err != nil || value == nil || !json.Valid([]byte(text)) {
		return nil, errors.New(Quote(text) + ` is not a JSON value such as ["a", "b"]`)
	}
	return PropertyOfJSON(value)
}

// AppendJSON writes a value so that it reads back with its type: a float always
// has a point or an exponent, and what JSON cannot spell is a typed value.
func AppendJSON(out []byte, value any) []byte {
	switch value := value.(type) {
	case string:
		// The only error is invalid UTF-8, which is replaced.
		out, _ = jsontext.AppendQuote(out, value)
		return out
	case int64:
		return strconv.AppendInt(out, value, 10)
	case bool:
		return strconv.AppendBool(out, value)
	case float64:
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return AppendJSON(out, graph.Properties{"float": graph.FormatFloat(value)})
		}
		return append(out, graph.FormatFloat(value)...)
	case graph.Tagged:
		return AppendJSON(out, graph.Properties{string(value.Kind): value.Text})
	case []any:
		return AppendJSONList(out, value)
	case graph.Properties:
		out = append(out, '{')
		for i, name := range slices.Sorted(maps.Keys(value)) {
			if i > 0 {
				out = append(out, ", "...)
			}
			out = AppendJSON(append(AppendJSON(out, name), ": "...), value[name])
		}
		return append(out, '}')
	}
	return append(out, "null"...)
}

// AppendJSONList is AppendJSON for a list.
func AppendJSONList[T any](out []byte, list []T) []byte {
	out = append(out, '[')
	for i, item := range list {
		if i > 0 {
			out = append(out, ", "...)
		}
		out = AppendJSON(out, item)
	}
	return append(out, ']')
}

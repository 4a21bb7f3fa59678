package codec

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"collider/internal/graph"
)

// Parser turns text into a property value. Its error is fit to show.
type Parser func(text string) (any, error)

// TypeNamed returns the usual name of a type that neo4j-admin's headers or GraphML spell so, or "".
func TypeNamed(spelled string) string {
	switch name := strings.ToLower(spelled); name {
	case "string", "char":
		return "string"
	case "int", "long", "short", "byte", "integer":
		return "integer"
	case "float", "double":
		return "float"
	default:
		if name != "boolean" && !graph.Kind(name).Known() {
			return ""
		}
		return name
	}
}

// ParserOf returns the parser of a type that TypeNamed knows, and otherwise nil.
func ParserOf(typeName string) Parser {
	switch name := TypeNamed(typeName); name {
	case "":
		return nil
	case "string":
		return ParseString
	case "integer":
		return ParseInteger
	case "float":
		return ParseFloat
	case "boolean":
		return ParseBoolean
	default:
		return func(text string) (any, error) { return graph.ParseTagged(graph.Kind(name), strings.TrimSpace(text)) }
	}
}

// ParseString is the Parser that keeps text as it is.
func ParseString(text string) (any, error) { return text, nil }

// ParseInteger is the Parser of a decimal int64.
func ParseInteger(text string) (any, error) {
	number, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	if errors.Is(err, strconv.ErrRange) {
		return nil, fmt.Errorf("%s does not fit in 64 bits; store it as text", Quote(text))
	} else if err != nil {
		return nil, fmt.Errorf("%s is not an integer", Quote(text))
	}
	return number, nil
}

// ParseFloat is the Parser of a decimal float64. It refuses the underscores and
// hexadecimal digits that Go allows.
func ParseFloat(text string) (any, error) {
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	// Three searches for a byte are quicker than one for a set.
	if err != nil || strings.Contains(text, "_") || strings.Contains(text, "x") || strings.Contains(text, "X") {
		return nil, fmt.Errorf("%s is not a 64-bit number such as 1234.5", Quote(text))
	}
	return number, nil
}

// ParseBoolean is the Parser of true, false, 1 and 0.
func ParseBoolean(text string) (any, error) {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "true", "1":
		return true, nil
	case "false", "0":
		return false, nil
	}
	return nil, fmt.Errorf("%s is neither true nor false", Quote(text))
}

// ParseNumber reads a literal: an integer unless it has a point or an exponent.
func ParseNumber(text string) (any, error) {
	if strings.Trim(text, "+-0123456789") == "" {
		return ParseInteger(text)
	}
	return ParseFloat(text)
}

// ListParser returns the parser of a list with a separator, by default ;, between its items.
func ListParser(item Parser, separator string) Parser {
	separator = cmp.Or(separator, ";")
	return func(text string) (any, error) {
		var list []any
		for part := range strings.SplitSeq(text, separator) {
			value, err := item(strings.TrimSpace(part))
			if err != nil {
				return nil, err
			}
			list = append(list, value)
		}
		list, ok := graph.StorableList(list)
		if !ok {
			return nil, errors.New("a list cannot hold bytes, or points of several reference systems")
		}
		return list, nil
	}
}

// TypeName names the type of a value as ParserOf knows it, with [] for a list.
// It is empty for what is no property value.
func TypeName(value any) string {
	switch value := value.(type) {
	case string:
		return "string"
	case int64:
		return "long"
	case float64:
		return "double"
	case bool:
		return "boolean"
	case graph.Tagged:
		return string(value.Kind)
	case []any:
		if len(value) == 0 {
			return "string[]"
		}
		return TypeName(value[0]) + "[]"
	}
	return ""
}

// LosslessNumber returns the number that text spells, if writing that number
// gives the text again: 7 and 1.5 do, 007 and 1.50 do not.
func LosslessNumber(text string) (any, bool) {
	if text == "" || text[0] != '-' && (text[0] < '0' || text[0] > '9') {
		return nil, false
	}
	if number, err := strconv.ParseInt(text, 10, 64); err == nil {
		return number, strconv.FormatInt(number, 10) == text
	}
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsInf(number, 0) || !strings.ContainsAny(text, ".e") {
		return nil, false
	}
	return number, text == graph.FormatFloat(number) || text == strconv.FormatFloat(number, 'f', -1, 64) ||
		text == strconv.FormatFloat(number, 'e', -1, 64)
}

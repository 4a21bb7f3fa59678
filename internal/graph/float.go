package graph

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// FormatFloat writes the shortest text that reads back as this float, and never
// as an integer.
func FormatFloat(number float64) string {
	if math.IsInf(number, 0) {
		// Go writes "+Inf" and "-Inf", where Neo4j has "Infinity" and "-Infinity".
		return strings.TrimPrefix(fmt.Sprint(number), "+") + "inity"
	}
	if size := math.Abs(number); size != 0 && (size < 1e-4 || size >= 1e16) || math.IsNaN(number) {
		return strconv.FormatFloat(number, 'e', -1, 64)
	}
	text := strconv.FormatFloat(number, 'f', -1, 64)
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	return text
}

// ForJSON returns a property value that encoding/json can write. NaN and the
// infinities are written like a Tagged value, as in {"float": "NaN"}.
func ForJSON(value any) any {
	switch value := value.(type) {
	case float64:
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return map[string]string{"float": FormatFloat(value)}
		}
	case []any:
		items := make([]any, len(value))
		for i, item := range value {
			items[i] = ForJSON(item)
		}
		return items
	}
	return value
}

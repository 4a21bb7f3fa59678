package rules

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"
)

// PropertyValues are property values in a reply, by name.
type PropertyValues map[string]any

// UnmarshalJSON keeps the digits of an integer that no float can hold.
func (v *PropertyValues) UnmarshalJSON(text []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	return decoder.Decode((*map[string]any)(v))
}

// forJSON gives NaN and the infinities, which JSON cannot spell, the form of a typed value.
func forJSON(value any) any {
	switch value := value.(type) {
	case float64:
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return map[string]string{"float": strconv.FormatFloat(value, 'g', -1, 64)}
		}
	case []any:
		items := make([]any, len(value))
		for i, item := range value {
			items[i] = forJSON(item)
		}
		return items
	}
	return value
}

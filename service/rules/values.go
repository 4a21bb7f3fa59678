package rules

import (
	"bytes"
	"encoding/json"
)

// PropertyValues are property values in a reply, by name.
type PropertyValues map[string]any

// UnmarshalJSON keeps the digits of an integer that no float can hold.
func (v *PropertyValues) UnmarshalJSON(text []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	return decoder.Decode((*map[string]any)(v))
}

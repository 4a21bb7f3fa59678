package api

import (
	"encoding/json"

	"collider/internal/base/lists"

	"github.com/danielgtaylor/huma/v2"
)

// ID is a node id in a request. It may be given as a JSON number, which is read as its text.
type ID string

// UnmarshalJSON implements json.Unmarshaler.
func (id *ID) UnmarshalJSON(text []byte) error {
	if text[0] == '-' || ('0' <= text[0] && text[0] <= '9') {
		*id = ID(text)
		return nil
	}
	return json.Unmarshal(text, (*string)(id))
}

// Schema implements huma.SchemaProvider.
func (ID) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{AnyOf: []*huma.Schema{{Type: huma.TypeString}, {Type: huma.TypeNumber}}}
}

// IDs is a set of node ids in a request.
type IDs []string

// UnmarshalJSON implements json.Unmarshaler.
func (ids *IDs) UnmarshalJSON(text []byte) error {
	// Most lists hold only strings, and need no second pass.
	if err := json.Unmarshal(text, (*[]string)(ids)); err == nil {
		return nil
	}
	var mixed []ID
	if err := json.Unmarshal(text, &mixed); err != nil {
		return err
	}
	*ids = lists.Map(mixed, func(id ID) string { return string(id) })
	return nil
}

// Schema implements huma.SchemaProvider.
func (IDs) Schema(registry huma.Registry) *huma.Schema {
	return &huma.Schema{Type: huma.TypeArray, Items: ID("").Schema(registry)}
}

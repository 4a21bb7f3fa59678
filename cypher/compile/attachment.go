package compile

import (
	"slices"
	"strings"

	"collider/internal/base/fault"
)

// Attachment names data that is in Neo4j already. Its JSON form is stored.
type Attachment struct {
	Labels     []string `json:"labels"`
	EdgeTypes  []string `json:"edge_types"`
	IDProperty string   `json:"id_property"`
	Writable   bool     `json:"writable"`
}

// maxNameLength is the most characters that Neo4j takes in a label, a type or a
// property name.
const maxNameLength = 16383

// Check refuses names that Neo4j cannot have, and those of Collider's own data.
func (a Attachment) Check() error {
	if len(a.Labels) == 0 || len(a.EdgeTypes) == 0 {
		return fault.New(fault.InvalidRequest, "an attachment needs at least one label and one edge type")
	}
	for _, name := range slices.Concat(a.Labels, a.EdgeTypes, []string{a.IDProperty}) {
		switch {
		case name == "" || len(name) > maxNameLength || strings.ContainsRune(name, 0):
			return fault.New(fault.InvalidRequest, "nothing in Neo4j can be named %.60q; check labels, edge_types and id_property", name)
		case Reserved(name):
			return fault.New(fault.InvalidRequest, "%.60q begins like the names of Collider's own records, which cannot be attached", name)
		}
	}
	return nil
}

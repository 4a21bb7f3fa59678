package compile

import (
	"maps"
	"slices"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/graph"
)

// Attachment names data that is in Neo4j already. Its JSON form is stored.
type Attachment struct {
	// Empty Labels or EdgeTypes stand for all that are not Collider's own.
	Labels    []string `json:"labels"`
	EdgeTypes []string `json:"edge_types"`
	// IDProperty holds every node's id. If it is empty, IDProperties has the key of each
	// label that has one: such a node's id is Label:value, and any other's is its element id.
	IDProperty   string            `json:"id_property"`
	IDProperties map[string]string `json:"id_properties,omitempty"`
	// PreferredIDProperty is the IDProperty if it tells all nodes apart. It is never stored.
	PreferredIDProperty string `json:"-"`
	Writable            bool   `json:"writable"`
	// Source says that the data is in the source, and not in Collider's own database.
	Source bool `json:"source,omitempty"`
	// Class says what the edge types mean to causal queries.
	Class graph.Class `json:"class,omitempty"`
}

// maxNameLength is the most characters that Neo4j takes in a label, a type or a
// property name.
const maxNameLength = 16383

// Check refuses names that Neo4j cannot have, and those of Collider's own data.
func (a Attachment) Check() error {
	if a.IDProperty != "" && len(a.IDProperties) > 0 {
		return fault.New(fault.InvalidRequest, "give id_property, for all labels, or id_properties, for each label, but not both")
	}
	names := slices.Concat(a.Labels, a.EdgeTypes, a.KeyedLabels(), slices.Collect(maps.Values(a.IDProperties)))
	for _, optional := range []string{a.IDProperty, a.PreferredIDProperty} {
		if optional != "" {
			names = append(names, optional)
		}
	}
	for _, name := range names {
		switch {
		case name == "" || len(name) > maxNameLength || strings.ContainsRune(name, 0):
			return fault.New(fault.InvalidRequest, "nothing in Neo4j can be named %.60q; check the labels, edge types and id properties", name)
		case Reserved(name):
			return fault.New(fault.InvalidRequest, "%.60q begins like the names of Collider's own records, which cannot be attached", name)
		}
	}
	return a.Class.Check()
}

// KeyedLabels returns the labels of IDProperties, sorted. Of those that a node has
// with a value, the first gives its id.
func (a Attachment) KeyedLabels() []string { return slices.Sorted(maps.Keys(a.IDProperties)) }

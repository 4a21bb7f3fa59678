// Package propertygraphs reads and writes the formats whose nodes and edges carry
// properties: Collider's own JSON, networkx's node-link JSON, GraphML and GML. Node-link,
// GML and GraphML without labels are read as causal diagrams.
//
// Each format is a codec.Format in the file of its name. Start with json.go.
package propertygraphs

import (
	"regexp"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/base/suggest"
	"collider/internal/format/codec"
	"collider/internal/graph"
)

// JSON is Collider's own format, which holds any graph exactly. An unknown key is an error.
var JSON = codec.Format{
	Name:      "json",
	Signature: jsonSignature,
	Read:      jsonDialect{edgeKeys: []string{"edges"}, node: readJSONNode, edge: readJSONEdge, other: readClass}.read,
	Output:    codec.Output{MediaType: "application/json", Extension: ".json", Write: writeJSON},
}

// jsonSignature also matches a list and single quotes, so that they get the JSON reader's error.
var jsonSignature = regexp.MustCompile(`^(\{\s*("[^"\n]*"\s*:|\}\s*$|'\w+'\s*:)|\[\s*[{\["\]])`)

// jsonDialect is one way to put nodes and edges in a JSON object.
type jsonDialect struct {
	edgeKeys   []string
	node, edge func(s *jsonScanner, fields map[string]any)
	// other reads any other member of the top object.
	other func(s *jsonScanner, key string)
}

// read streams the nodes and then the edges. When the edges come first, as they do under
// sorted keys, it takes a second pass for them.
func (d jsonDialect) read(l *codec.Loader) {
	sawNodes := false
	var postponed []string
	scanJSON(l, l.Pass, func(s *jsonScanner, key string) {
		switch {
		case key == "nodes":
			sawNodes = true
			s.records(key, d.node)
		case !slices.Contains(d.edgeKeys, key):
			d.other(s, key)
		case sawNodes:
			s.records(key, d.edge)
		default:
			postponed = append(postponed, key)
			s.skip()
		}
	})
	if !sawNodes {
		l.FailAt(1, `the JSON object has no "nodes"`)
	}
	if len(postponed) == 0 {
		return
	}
	scanJSON(l, l.Pass, func(s *jsonScanner, key string) {
		if slices.Contains(postponed, key) {
			s.records(key, d.edge)
		} else {
			s.skip()
		}
	})
}

func readJSONNode(s *jsonScanner, fields map[string]any) {
	s.onlyKeys(fields, "a node", "id", "labels", "properties")
	node := graph.Node{ID: s.takeID(fields, "id"), Labels: s.labelsOf(fields["labels"]), Properties: s.propertiesOf(fields["properties"])}
	// An export states the labels, and is read as it stands.
	if fields["labels"] == nil {
		s.MarkRoles(node.ID, node.Properties)
	}
	s.AddNode(node)
}

// readJSONEdge takes an edge with neither type nor properties for one of a causal diagram,
// which counts once if it is repeated. Any other edge may have parallel ones.
func readJSONEdge(s *jsonScanner, fields map[string]any) {
	s.onlyKeys(fields, "an edge", "from", "to", "type", "properties")
	from, to := s.takeID(fields, "from"), s.takeID(fields, "to")
	properties := s.propertiesOf(fields["properties"])
	switch edgeType := fields["type"].(type) {
	case string:
		s.AddRelationship(from, to, edgeType, properties)
	case nil:
		if len(properties) == 0 {
			s.AddCausalEdge(from, to, graph.Causes, nil)
		} else {
			s.AddEdge(s.MarkedEdge(s.Find(from), s.StatedMark(properties), s.Find(to), properties))
		}
	default:
		s.Fail(`"type" must be a string`)
	}
}

func (s *jsonScanner) labelsOf(value any) []string {
	if value == nil {
		return codec.VariableLabels
	}
	list, ok := value.([]any)
	labels := make([]string, len(list))
	for i := 0; ok && i < len(list); i++ {
		labels[i], ok = list[i].(string)
	}
	if !ok {
		s.Fail(`"labels" must be a list of strings`)
	}
	return labels
}

func (s *jsonScanner) propertiesOf(value any) graph.Properties {
	properties, isObject := value.(map[string]any)
	if !isObject && value != nil {
		s.Fail(`"properties" must be an object`)
	}
	s.toProperties(properties, func(name string, err error) { s.Fail("property %s: %v", codec.Quote(name), err) })
	return properties
}

// onlyKeys rejects any key but the known ones. Of several it names the least, so that the
// message does not depend on the order of a map.
func (s *jsonScanner) onlyKeys(fields map[string]any, what string, known ...string) {
	var unknown []string
	for key := range fields {
		if !slices.Contains(known, key) {
			unknown = append(unknown, key)
		}
	}
	if len(unknown) > 0 {
		s.rejectKey(slices.Min(unknown), what, known...)
	}
}

func readClass(s *jsonScanner, key string) {
	if key != "class" {
		s.rejectKey(key, "a graph", "class", "nodes", "edges")
	}
	s.DeclareClass(graph.Class(codec.PlainText(s.value())))
}

func (s *jsonScanner) rejectKey(key, what string, known ...string) {
	hint := suggest.Hint(suggest.Nearest(key, slices.Values(known)))
	s.Fail("%s has the keys %s, but not %s%s", what, fault.List(known), codec.Quote(key), hint)
}

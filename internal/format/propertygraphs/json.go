package propertygraphs

import (
	"maps"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/base/suggest"
	"collider/internal/format/codec"
	"collider/internal/graph"
)

// jsonDialect is one way to put nodes and edges in a JSON object.
type jsonDialect struct {
	edgeKeys   []string
	node, edge func(s *jsonScanner, fields map[string]any) error
	// other reads any other member of the top object.
	other func(s *jsonScanner, key string) error
}

// read streams the nodes and then the edges. When the edges come first, as they
// do under sorted keys, it takes a second pass for them.
func (d jsonDialect) read(l *codec.Loader) error {
	sawNodes := false
	edges := func(s *jsonScanner, key string) error {
		return s.records(key, func(fields map[string]any) error { return d.edge(s, fields) })
	}
	var waiting []string
	err := scanJSON(l, l.Open, func(s *jsonScanner, key string) error {
		switch {
		case key == "nodes":
			sawNodes = true
			return s.records(key, func(fields map[string]any) error { return d.node(s, fields) })
		case !slices.Contains(d.edgeKeys, key):
			return d.other(s, key)
		case sawNodes:
			return edges(s, key)
		}
		waiting = append(waiting, key)
		return s.skip()
	})
	if err == nil && !sawNodes {
		return l.FailAt(1, `the JSON object has no "nodes"`)
	}
	if err != nil || len(waiting) == 0 {
		return err
	}
	return scanJSON(l, l.Open, func(s *jsonScanner, key string) error {
		if slices.Contains(waiting, key) {
			return edges(s, key)
		}
		return s.skip()
	})
}

// ReadJSON reads Collider's own format, in which an unknown key is an error.
func ReadJSON(l *codec.Loader) error {
	return jsonDialect{
		edgeKeys: []string{"edges"},
		node:     readJSONNode,
		edge:     readJSONEdge,
		other:    func(s *jsonScanner, key string) error { return s.unknownKey(key, "a graph", "nodes", "edges") },
	}.read(l)
}

func readJSONNode(s *jsonScanner, fields map[string]any) (err error) {
	if err := s.onlyKeys(fields, "a node", "id", "labels", "properties"); err != nil {
		return err
	}
	node := graph.Node{Labels: codec.VariableLabels}
	if node.ID, err = s.takeID(fields, "id"); err != nil {
		return err
	}
	if fields["labels"] != nil {
		var ok bool
		if node.Labels, ok = stringsOf(fields["labels"]); !ok {
			return s.Fail(`"labels" must be a list of strings`)
		}
	}
	if node.Properties, err = s.strictProperties(fields["properties"]); err != nil {
		return err
	}
	return s.AddNode(node)
}

func readJSONEdge(s *jsonScanner, fields map[string]any) error {
	if err := s.onlyKeys(fields, "an edge", "from", "to", "type", "properties"); err != nil {
		return err
	}
	from, to, err := s.takeEnds(fields, "from", "to")
	if err != nil {
		return err
	}
	properties, err := s.strictProperties(fields["properties"])
	if err != nil {
		return err
	}
	if fields["type"] == nil && len(properties) == 0 {
		return s.AddArc(from, to, graph.Causes, nil)
	}
	edgeType, isText := fields["type"].(string)
	if fields["type"] == nil {
		edgeType = graph.Causes
	} else if !isText {
		return s.Fail(`"type" must be a string`)
	}
	return s.AddRelationship(from, to, edgeType, properties)
}

func (s *jsonScanner) takeEnds(fields map[string]any, fromKey, toKey string) (from, to string, err error) {
	if from, err = s.takeID(fields, fromKey); err == nil {
		to, err = s.takeID(fields, toKey)
	}
	return from, to, err
}

func stringsOf(value any) ([]string, bool) {
	list, ok := value.([]any)
	texts := make([]string, len(list))
	for i := 0; ok && i < len(list); i++ {
		texts[i], ok = list[i].(string)
	}
	return texts, ok
}

func (s *jsonScanner) strictProperties(value any) (graph.Properties, error) {
	properties, isObject := value.(map[string]any)
	if !isObject && value != nil {
		return nil, s.Fail(`"properties" must be an object`)
	}
	return properties, s.convert(properties, func(name string, err error) error {
		return s.Fail("property %s: %v", codec.Quote(name), err)
	})
}

// convert turns JSON values into property values in place. It leaves out nulls,
// and the values whose error the function forgives.
func (s *jsonScanner) convert(properties map[string]any, failed func(name string, err error) error) error {
	for name, given := range properties {
		value, err := propertyOf(given)
		if properties[name] = value; err != nil || value == nil {
			delete(properties, name)
		}
		if err != nil {
			if err := failed(name, err); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *jsonScanner) onlyKeys(fields map[string]any, what string, known ...string) error {
	for key := range fields {
		if !slices.Contains(known, key) {
			unknown := slices.DeleteFunc(slices.Collect(maps.Keys(fields)), func(key string) bool { return slices.Contains(known, key) })
			return s.unknownKey(slices.Min(unknown), what, known...)
		}
	}
	return nil
}

func (s *jsonScanner) unknownKey(key, what string, known ...string) error {
	return s.Fail("%s has the keys %s, but not %s%s", what, fault.List(known), codec.Quote(key),
		suggest.Hint(suggest.Nearest(key, slices.Values(known))))
}

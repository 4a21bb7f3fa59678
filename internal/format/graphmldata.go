package format

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"collider/internal/graph"
)

// graphMLKey declares an attribute.
type graphMLKey struct {
	id, name, domain string
	parse            parser
	fallback         string
	// drawing is true for a key of yEd's, which holds shapes.
	drawing bool
}

// graphMLData is what the <data> of a node or an edge say.
type graphMLData struct {
	properties graph.Properties
	// label is the labels of a node or the type of an edge.
	label    string
	labelled bool
	// name is the name that igraph keeps beside an id of its own making.
	name    string
	drawing *element
}

func (r *graphMLReader) declare(e *element) error {
	id, kind := e.get("id"), cmp.Or(e.get("attr.type"), "string")
	key := &graphMLKey{
		id: id, name: cmp.Or(e.get("attr.name"), id), domain: cmp.Or(e.get("for"), "all"),
		parse: parserOf(kind), drawing: e.get("yfiles.type") != "",
	}
	if e.get("attr.list") != "" || e.get("attr.encoding") == "json" {
		key.parse = parseJSONValue
	}
	if key.parse == nil {
		return r.fail("the key %s has the type %s; GraphML has boolean, int, long, float, double and string", quote(id), quote(kind))
	}
	if _, err := r.schemaName("property name", key.name); err != nil {
		return err
	}
	// Neo4j declares one id twice when nodes and edges share a property name.
	r.keys[key.domain+" "+id] = key
	if fallback := e.texts("default"); len(fallback) > 0 && fallback[0] != "" {
		key.fallback, r.defaults = fallback[0], append(r.defaults, key)
	}
	return nil
}

func parseJSONValue(text string) (any, error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	var value any
	if !json.Valid([]byte(text)) || decoder.Decode(&value) != nil || value == nil {
		return nil, errors.New(quote(text) + ` is not a JSON value such as ["a", "b"]`)
	}
	return propertyOf(value)
}

// dataOf reads the data of a node or an edge. Its label is in the attribute of
// the given name, or else under a key of one of the labelKeys.
func (r *graphMLReader) dataOf(e *element, attribute string, labelKeys ...string) (graphMLData, error) {
	data := graphMLData{properties: graph.Properties{}}
	data.label, data.labelled = e.attribute(attribute)
	if e.name == "node" {
		labelKeys = append(labelKeys, attribute)
	}
	stated := data.labelled
	set := func(key *graphMLKey, text string) error {
		switch {
		case stated && key.id == attribute && text == data.label:
		case !stated && slices.Contains(labelKeys, key.name):
			data.label, data.labelled = strings.TrimSpace(text), true
		case key.id == "v_name":
			data.name = text
		default:
			return r.setProperty(data.properties, key, text)
		}
		return nil
	}
	for _, key := range r.defaults {
		if key.domain == e.name || key.domain == "all" {
			if err := set(key, key.fallback); err != nil {
				return data, err
			}
		}
	}
	for _, child := range e.children {
		if child.name != "data" {
			continue
		}
		var err error
		switch key := r.keyOf(child.get("key"), e.name); {
		case key.drawing:
			data.drawing = child
		case len(child.children) > 0:
			err = r.leaveOut(key.name)
		default:
			err = set(key, child.text)
		}
		if err != nil {
			return data, err
		}
	}
	return data, nil
}

// keyOf takes a key that is not declared, which Neo4j's exports have, for text.
func (r *graphMLReader) keyOf(id, domain string) *graphMLKey {
	if key := cmp.Or(r.keys[domain+" "+id], r.keys["all "+id]); key != nil {
		return key
	}
	return &graphMLKey{id: id, name: id, parse: parseString}
}

func (r *graphMLReader) setProperty(properties graph.Properties, key *graphMLKey, text string) error {
	value, err := key.parse(text)
	switch {
	case err == nil:
		properties[key.name] = value
	case strings.TrimSpace(text) != "":
		return r.fail("attribute %s: %v", quote(key.name), err)
	}
	return nil
}

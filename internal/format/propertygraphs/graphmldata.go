package propertygraphs

import (
	"cmp"
	"slices"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// graphMLKey declares an attribute. Its domain is node, edge or all.
type graphMLKey struct {
	id, name, domain string
	parse            codec.Parser
	defaultText      string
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
	drawing *codec.Element
}

func (r *graphMLReader) declare(e *codec.Element) {
	id, kind := e.Get("id"), cmp.Or(e.Get("attr.type"), "string")
	key := &graphMLKey{
		id: id, name: cmp.Or(e.Get("attr.name"), id), domain: cmp.Or(e.Get("for"), "all"),
		parse: codec.ParserOf(kind), drawing: e.Get("yfiles.type") != "",
	}
	if e.Get("attr.list") != "" || e.Get("attr.encoding") == "json" {
		key.parse = codec.ParseJSON
	}
	if key.parse == nil {
		r.Fail("the key %s has the type %s; GraphML has boolean, int, long, float, double and string", codec.Quote(id), codec.Quote(kind))
		return
	}
	r.SchemaName("property name", key.name)
	// Neo4j declares one id twice when nodes and edges share a property name.
	r.keys[key.domain+" "+id] = key
	if texts := e.Texts("default"); len(texts) > 0 && texts[0] != "" {
		key.defaultText = texts[0]
		r.defaults = append(r.defaults, key)
	}
}

// dataOf reads the data of a node or an edge. Its label is in the attribute of
// the given name, or else under a key of one of the labelKeys.
func (r *graphMLReader) dataOf(e *codec.Element, attribute string, labelKeys ...string) graphMLData {
	data := graphMLData{properties: graph.Properties{}}
	data.label, data.labelled = e.Attribute(attribute)
	if e.Name == "node" {
		labelKeys = append(labelKeys, attribute)
	}
	inAttribute := data.labelled
	set := func(key *graphMLKey, text string) {
		switch {
		case inAttribute && key.id == attribute && text == data.label:
			// Neo4j repeats the label as data.
		case !inAttribute && slices.Contains(labelKeys, key.name):
			data.label, data.labelled = strings.TrimSpace(text), true
		case key.id == "v_name":
			data.name = text
		default:
			r.setProperty(data.properties, key, text)
		}
	}
	for _, key := range r.defaults {
		if key.domain == e.Name || key.domain == "all" {
			set(key, key.defaultText)
		}
	}
	for _, child := range e.Children {
		if child.Name != "data" {
			continue
		}
		switch key := r.keyOf(child.Get("key"), e.Name); {
		case key.drawing:
			data.drawing = child
		case len(child.Children) > 0:
			r.WarnLeftOut(key.name)
		default:
			set(key, child.Text)
		}
	}
	return data
}

// keyOf returns the declaration of a key. Neo4j's exports have undeclared keys, whose
// values are read as text.
func (r *graphMLReader) keyOf(id, domain string) *graphMLKey {
	if key := cmp.Or(r.keys[domain+" "+id], r.keys["all "+id]); key != nil {
		return key
	}
	return &graphMLKey{id: id, name: id, parse: codec.ParseString}
}

// setProperty takes blank text that does not parse for a missing value.
func (r *graphMLReader) setProperty(properties graph.Properties, key *graphMLKey, text string) {
	value, err := key.parse(text)
	switch {
	case err == nil:
		properties[key.name] = value
	case strings.TrimSpace(text) != "":
		r.Fail("attribute %s: %v", codec.Quote(key.name), err)
	}
}

package propertygraphs

import (
	"fmt"
	"html"
	"regexp"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

var gmlSyntax = codec.Syntax{InWord: codec.WordsExcept(`[]"`), LineComments: []string{"#"}}

// gmlRecord is a list in brackets. A key that is repeated has an []any.
type gmlRecord = map[string]any

type gmlEdge struct {
	fields gmlRecord
	line   int
}

type gmlParser struct {
	*codec.Lexer
	// names maps the ids, which only serve the edges, to the nodes' names.
	names map[string]string
	links []gmlEdge
}

// ReadGML reads the Graph Modelling Language.
func ReadGML(l *codec.Loader) error {
	p := &gmlParser{names: map[string]string{}}
	err := l.Lex(gmlSyntax, func(x *codec.Lexer) {
		for p.Lexer = x; x.More() && !x.Next.Is("graph"); p.value(0) {
			x.TakeName("a key")
		}
		x.Expect("graph")
		p.graph()
	})
	for i := 0; err == nil && i < len(p.links); i++ {
		err = p.addLink(p.links[i])
	}
	return err
}

func (p *gmlParser) graph() {
	p.Expect("[")
	opened, directed := p.Last.Line, false
	for p.Until("]") {
		key := p.TakeName("a key")
		start := p.Last
		value := p.value(1)
		fields, isRecord := value.(gmlRecord)
		switch p.Last = start; {
		case p.Err != nil:
		case key == "directed":
			directed = value == int64(1)
		case (key == "node" || key == "edge") && !isRecord:
			p.Check(p.Fail("%s must be followed by a list in brackets", key))
		case key == "node":
			p.Check(p.addVertex(fields))
		case key == "edge":
			p.links = append(p.links, gmlEdge{fields, start.Line})
			p.Check(p.CheckEdges(len(p.links)))
		}
	}
	if !directed {
		p.Check(p.FailAt(opened, `the graph is undirected, as it lacks "directed 1"; %s`, codec.NeedsDirections))
	}
}

var characterReference = regexp.MustCompile(`&#?\w+;`)

func (p *gmlParser) value(depth int) any {
	if !p.Accept("[") {
		text := p.TakeName("a value")
		if p.Last.Kind == codec.Quoted {
			return characterReference.ReplaceAllStringFunc(text, html.UnescapeString)
		}
		if number, err := codec.ParseNumber(text); err == nil {
			return number
		}
		return text
	}
	p.Check(p.CheckNesting(depth + 1))
	defer func(outer bool) { p.InRecord = outer }(p.InRecord)
	p.InRecord = true
	fields := gmlRecord{}
	for p.Until("]") {
		key := p.TakeName("a key")
		value := p.value(depth + 1)
		switch before := fields[key].(type) {
		case nil:
			fields[key] = value
		case []any:
			fields[key] = append(before, value)
		default:
			fields[key] = []any{before, value}
		}
	}
	return fields
}

// takeText removes a field that names something.
func (p *gmlParser) takeText(fields gmlRecord, key string) (string, error) {
	defer delete(fields, key)
	switch value := fields[key].(type) {
	case string, int64:
		return fmt.Sprint(value), nil
	case float64:
		return graph.FormatFloat(value), nil
	}
	return "", p.Fail("expected one %s, a number or a string", key)
}

func (p *gmlParser) addVertex(fields gmlRecord) error {
	id, err := p.takeText(fields, "id")
	name := id
	if fields["label"] != nil && err == nil {
		name, err = p.takeText(fields, "label")
	} else if fields["name"] != nil && err == nil {
		name, err = p.takeText(fields, "name")
	}
	if err != nil {
		return err
	}
	if _, repeated := p.names[id]; repeated {
		return p.Fail("the node id %s is used twice; give each node its own", codec.Quote(id))
	}
	p.names[id] = name
	if drawn, ok := fields["graphics"].(gmlRecord); ok && drawn["x"] != nil && drawn["y"] != nil {
		fields[graph.Position] = fmt.Sprint(drawn["x"], ",", drawn["y"])
	}
	if err := p.keepPlain(fields); err != nil {
		return err
	}
	return p.AddNode(codec.Variable(name, fields))
}

func (p *gmlParser) addLink(edge gmlEdge) error {
	p.StayAt(edge.line)
	var ends [2]string
	for i, key := range []string{"source", "target"} {
		id, err := p.takeText(edge.fields, key)
		if err != nil {
			return err
		}
		if ends[i] = p.names[id]; ends[i] == "" {
			return p.Fail("an edge has the %s %s, which is the id of no node", key, codec.Quote(id)).About(id)
		}
	}
	if err := p.keepPlain(edge.fields); err != nil {
		return err
	}
	return p.AddArc(ends[0], ends[1], graph.Causes, edge.fields)
}

// keepPlain removes the fields that no property can hold.
func (p *gmlParser) keepPlain(fields gmlRecord) error {
	delete(fields, "graphics")
	delete(fields, "LabelGraphics")
	for key, value := range fields {
		_, isRecord := value.(gmlRecord)
		storable := !isRecord
		if list, isList := value.([]any); isList {
			// networkx puts this before the only item of a list.
			if list[0] == "_networkx_list_start" {
				list = list[1:]
			}
			fields[key], storable = graph.StorableList(list)
		}
		if !storable {
			delete(fields, key)
			if err := p.LeaveOut(key); err != nil {
				return err
			}
		}
	}
	return nil
}

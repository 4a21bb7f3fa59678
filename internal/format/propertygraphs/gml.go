package propertygraphs

import (
	"fmt"
	"html"
	"regexp"
	"slices"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// GML is the Graph Modelling Language.
var GML = codec.Format{Name: "gml", Signature: gmlSignature, Read: readGML}

var gmlSignature = regexp.MustCompile(`^(\w+\s+("[^"]*"|[\d.]+)\s+)*graph\s*\[\s*(\w+(\s+[^=\s]|\s*\[|")|[\]#])`)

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
	// edges wait for the end of the file, since they may come before their nodes.
	edges []gmlEdge
	// groups are yEd's boxes around nodes, by their ids. One is a node only if an edge ends at it.
	groups map[string]gmlRecord
	// byYEd is true of yEd's files, in which an edge without arrows is undirected.
	byYEd   bool
	leftKey string
}

func readGML(l *codec.Loader) {
	p := &gmlParser{names: map[string]string{}, groups: map[string]gmlRecord{}}
	l.Lex(gmlSyntax, func(x *codec.Lexer) {
		p.Lexer = x
		// Keys such as Creator and Version may come before the graph.
		for p.More() && !p.Next.Is("graph") {
			p.TakeName("a key")
			p.byYEd = p.value(0) == "yFiles" || p.byYEd
		}
		p.Expect("graph")
		p.graph()
	})
	for i := 0; l.Err == nil && i < len(p.edges); i++ {
		p.readEdge(p.edges[i])
	}
}

func (p *gmlParser) graph() {
	p.Expect("[")
	opened := p.Last.Line
	directed := false
	for p.Until("]") {
		key := p.key()
		start := p.Last
		value := p.value(1)
		fields, isRecord := value.(gmlRecord)
		// An error about this item names the line on which it starts.
		p.Last = start
		switch {
		case p.Err != nil:
		case key == "directed":
			directed, _ = codec.Flag(value)
		case (key == "node" || key == "edge") && !isRecord:
			p.Fail("%s must be followed by a list in brackets", key)
		case key == "node" && fields["isGroup"] == int64(1):
			p.groups[codec.PlainText(fields["id"])] = fields
			p.CheckNodes(len(p.groups))
		case key == "node":
			p.readNode(fields)
		case key == "edge":
			p.edges = append(p.edges, gmlEdge{fields, start.Line})
			p.CheckEdges(len(p.edges))
		}
	}
	// Gephi gives a graph of both kinds of edge no direction, and each edge its own.
	statesNone := func(edge gmlEdge) bool { return edge.fields["directed"] == nil }
	if !directed && (len(p.edges) == 0 || slices.ContainsFunc(p.edges, statesNone)) {
		p.CheckUndirected(opened, `the graph is undirected, as it lacks "directed 1"`)
	}
}

// gluedKey matches a number and the key after it, which DoWhy's one-line graphs do not part.
var gluedKey = regexp.MustCompile(`^(-?[\d.]+)(node|edge|directed|label|source|target|id)$`)

// key takes the next key, which the value before it may have left.
func (p *gmlParser) key() string {
	if key := p.leftKey; key != "" {
		p.leftKey = ""
		return key
	}
	return p.TakeName("a key")
}

var characterReference = regexp.MustCompile(`&#?\w+;`)

// value reads a string, a number or a gmlRecord.
func (p *gmlParser) value(depth int) any {
	if !p.Accept("[") {
		text := p.TakeName("a value")
		if p.Last.Kind == codec.Quoted {
			return characterReference.ReplaceAllStringFunc(text, html.UnescapeString)
		}
		if number, err := codec.ParseNumber(text); err == nil {
			return number
		}
		if glued := gluedKey.FindStringSubmatch(text); glued != nil && !p.Next.Is("]") {
			if number, err := codec.ParseNumber(glued[1]); err == nil {
				p.leftKey = glued[2]
				return number
			}
		}
		return text
	}
	p.CheckNesting(depth + 1)
	defer func(outer bool) { p.InRecord = outer }(p.InRecord)
	p.InRecord = true
	fields := gmlRecord{}
	for p.Until("]") {
		key := p.key()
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

// takeText removes an id or a name from the fields, and returns it as text.
func (p *gmlParser) takeText(fields gmlRecord, key string) string {
	defer delete(fields, key)
	switch value := fields[key].(type) {
	case string, int64, float64:
		return codec.PlainText(value)
	}
	p.Fail("expected one %s, a number or a string", key)
	return ""
}

// readNode names the node by its label, or else its name, or else its id.
func (p *gmlParser) readNode(fields gmlRecord) {
	id := p.takeText(fields, "id")
	name := id
	if fields["label"] == "" {
		delete(fields, "label")
	}
	if fields["label"] != nil {
		name = p.takeText(fields, "label")
	} else if fields["name"] != nil {
		name = p.takeText(fields, "name")
	} else if text := drawnText(fields["LabelGraphics"]); text != "" {
		name = text
	}
	name = p.DistinctName(name, id)
	if _, repeated := p.names[id]; repeated {
		p.Fail("the node id %s is used twice; give each node its own", codec.Quote(id))
	}
	p.names[id] = name
	if graphics, ok := fields["graphics"].(gmlRecord); ok && graphics["x"] != nil && graphics["y"] != nil {
		fields[graph.Position] = fmt.Sprint(graphics["x"], ",", graphics["y"])
	}
	p.keepStorable(fields)
	p.AddVariable(name, fields)
}

// drawnText returns the first text among yEd's labels of a node, of which there may be several.
func drawnText(labels any) string {
	list, isList := labels.([]any)
	if !isList {
		list = []any{labels}
	}
	for _, label := range list {
		fields, _ := label.(gmlRecord)
		if text, _ := fields["text"].(string); text != "" {
			return text
		}
	}
	return ""
}

func (p *gmlParser) readEdge(edge gmlEdge) {
	p.SetLine(edge.line)
	from, to := p.takeEnd(edge.fields, "source"), p.takeEnd(edge.fields, "target")
	graphics, _ := edge.fields["graphics"].(gmlRecord)
	p.keepStorable(edge.fields)
	mark := p.drawnMark(graphics)
	if mark == graph.Arrow {
		mark = p.StatedMark(edge.fields)
	}
	p.AddMarkedEdge(from, mark, to, edge.fields)
}

// drawnMark reads the arrowheads of yEd and Cytoscape, and the older arrow "last".
func (p *gmlParser) drawnMark(graphics gmlRecord) graph.EdgeMark {
	shape := func(keys ...string) string {
		for _, key := range keys {
			if value := graphics[key]; value != nil && value != int64(0) {
				return codec.PlainText(value)
			}
		}
		return ""
	}
	start, end := shape("sourceArrow", "source_arrow"), shape("targetArrow", "target_arrow")
	switch arrow := shape("arrow"); {
	case start != "" || end != "":
		return codec.DrawnMark(start, end)
	case arrow == "first":
		return graph.Arrow.Reversed()
	case arrow != "" && arrow != "last":
		return p.MarkOfAttribute("arrow", arrow)
	case arrow == "" && p.byYEd && graphics != nil:
		return graph.Line
	}
	return graph.Arrow
}

// takeEnd removes an end from the fields of an edge, and returns the name of its node.
func (p *gmlParser) takeEnd(fields gmlRecord, key string) string {
	id := p.takeText(fields, key)
	if group := p.groups[id]; group != nil {
		delete(p.groups, id)
		p.readNode(group)
		p.WarnGroupAsNode()
	}
	name := p.names[id]
	if name == "" {
		p.Check(p.ErrorAt(p.Line(), "an edge has the %s %s, which is the id of no node", key, codec.Quote(id)).About(id))
	}
	return name
}

// keepStorable removes the fields that only serve a drawing or that no property can hold.
func (p *gmlParser) keepStorable(fields gmlRecord) {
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
			p.WarnLeftOut(key)
		}
	}
}

package propertygraphs

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// GraphML is read as networkx, igraph, yEd, TinkerPop and Neo4j write it. A file without
// labels is a causal diagram.
var GraphML = codec.Format{
	Name: "graphml",
	// Any XML matches, so that the reader can say which kinds of XML are supported.
	Signature: regexp.MustCompile(`^<([?!]|[\w:]+(\s+[\w:]+=|>\s*<))`),
	Read:      readGraphML,
	Output:    codec.Output{MediaType: "application/graphml+xml", Extension: ".graphml", Write: codec.InMemory(writeGraphML)},
}

// classKey names the attribute of the graph that states its class.
const classKey = "diagram_class"

type graphMLReader struct {
	*codec.Loader
	// keys holds the declared attributes, by domain and id, and defaults those with a default.
	keys     map[string]*graphMLKey
	defaults []*graphMLKey
	// names maps the id of a node to its name, where it has one of its own.
	names map[string]string
	// groups are yEd's boxes around nodes, by their ids. One is a node only if an edge ends at it.
	groups map[string]*codec.Element
	// labelled is true once a node has had labels, which makes the file a property graph.
	labelled bool
	// undirected is the edgedefault of the enclosing <graph>.
	undirected bool
	// An edge may come before its nodes. Then it and all later edges are postponed to a
	// second pass, which skips the edges that the first has added.
	added, skipped        int
	postponed, secondPass bool
}

func readGraphML(l *codec.Loader) {
	r := &graphMLReader{Loader: l, keys: map[string]*graphMLKey{}, names: map[string]string{}, groups: map[string]*codec.Element{}}
	l.ScanXML("graphml", "graph", r.visit)
	if r.postponed {
		r.secondPass = true
		l.ScanXML("graphml", "graph", r.visit)
	}
}

func (r *graphMLReader) visit(e *codec.Element) {
	r.SetLine(e.Line)
	switch e.Name {
	case "key":
		if !r.secondPass {
			r.declare(e)
		}
	case "graph":
		r.undirected = e.Get("edgedefault") == "undirected"
		r.visitChildren(e, "")
	case "data":
		if r.keyOf(e.Get("key"), "graph").name == classKey {
			r.DeclareClass(graph.Class(strings.TrimSpace(e.Text)))
		}
	case "node":
		if !r.secondPass && e.Get("yfiles.foldertype") == "" {
			r.readNode(e)
		} else if !r.secondPass {
			r.groups[e.Get("id")] = e
		}
		defer func(outer bool) { r.undirected = outer }(r.undirected)
		r.visitChildren(e, "graph")
	case "edge":
		r.readOrPostponeEdge(e)
	case "hyperedge":
		r.Fail("hyperedges are not supported; an edge has one source and one target")
	}
}

// visitChildren visits the children with the name only, or all of them if it is empty.
func (r *graphMLReader) visitChildren(e *codec.Element, only string) {
	for _, child := range e.Children {
		if r.Err == nil && (only == "" || child.Name == only) {
			r.visit(child)
		}
	}
}

func (r *graphMLReader) readNode(e *codec.Element) {
	data := r.dataOf(e, "labels", "labelV")
	id := e.Get("id")
	if _, repeated := r.names[id]; repeated {
		r.Fail("the node id %s is used twice; give each node its own", codec.Quote(id))
	}
	if data.labelled {
		r.labelled = true
		r.AddNode(graph.Node{ID: id, Labels: splitLabels(data.label), Properties: data.properties})
		return
	}
	name := data.name
	if drawing := data.drawing; drawing != nil {
		for label := range drawing.Descendants("nodelabel") {
			if name = strings.Join(strings.Fields(label.Text), " "); name != "" {
				break
			}
		}
		if box := drawing.Descendant("geometry"); box != nil {
			data.properties[graph.Position] = centre(box, "x", "width") + "," + centre(box, "y", "height")
		}
	}
	if name != "" {
		name = r.DistinctName(name, id)
		r.names[id] = name
	}
	if data.properties[graph.Selected] == true && r.isByCytoscape() {
		delete(data.properties, graph.Selected)
		r.Warn("Cytoscape's attribute selected is its mouse selection, and was not read as a role")
	}
	r.AddVariable(cmp.Or(name, id), data.properties)
}

// isByCytoscape knows Cytoscape by its keys, whose ids are their names.
func (r *graphMLReader) isByCytoscape() bool {
	has := func(id string) bool { return r.keys["node "+id] != nil }
	return has("selected") && (has("name") || has("SUID") || has("shared name"))
}

// centre returns the middle of a yEd box along one axis.
func centre(box *codec.Element, start, size string) string {
	from, _ := strconv.ParseFloat(box.Get(start), 64)
	length, _ := strconv.ParseFloat(box.Get(size), 64)
	return fmt.Sprint(from + length/2)
}

// end returns the id of the node at one end of an edge, and whether that node has been
// read.
func (r *graphMLReader) end(e *codec.Element, attribute string) (id string, known bool) {
	if group := r.groups[e.Get(attribute)]; group != nil {
		delete(r.groups, e.Get(attribute))
		r.readNode(group)
		r.WarnGroupAsNode()
	}
	id = cmp.Or(r.names[e.Get(attribute)], e.Get(attribute))
	_, known = r.Lookup(id)
	return id, known
}

func (r *graphMLReader) readOrPostponeEdge(e *codec.Element) {
	from, knowsFrom := r.end(e, "source")
	to, knowsTo := r.end(e, "target")
	switch {
	case r.secondPass && r.skipped < r.added:
		r.skipped++
	case r.secondPass:
		r.readEdge(e, from, to)
	case r.postponed || !knowsFrom || !knowsTo:
		r.postponed = true
	default:
		r.added++
		r.readEdge(e, from, to)
	}
}

func (r *graphMLReader) readEdge(e *codec.Element, from, to string) {
	// In a causal graph, the label of an edge is a caption.
	typeKey := "labelE"
	if r.labelled {
		typeKey = "label"
	}
	data := r.dataOf(e, "label", typeKey, "labelE")
	mark := r.markOf(e, data)
	if mark == graph.Line && (data.labelled || r.undirected && r.Options.Class == "" && e.Get("directed") == "") {
		r.CheckUndirected(r.Line(), fmt.Sprintf("the edge between %s and %s is undirected", codec.Quote(from), codec.Quote(to)))
	}
	if data.labelled {
		r.AddRelationship(from, to, data.label, data.properties)
		return
	}
	if mark == graph.Arrow {
		mark = r.StatedMark(data.properties)
	}
	r.AddMarkedEdge(from, mark, to, data.properties)
}

// markOf returns an edge's direction. In yEd, the arrowheads that are drawn decide it.
func (r *graphMLReader) markOf(e *codec.Element, data graphMLData) graph.EdgeMark {
	if data.drawing != nil {
		if arrows := data.drawing.Descendant("arrows"); arrows != nil {
			shape := func(end string) string { return strings.TrimSuffix(arrows.Get(end), "none") }
			return codec.DrawnMark(shape("source"), shape("target"))
		}
	}
	if directed, stated := e.Attribute("directed"); stated {
		return r.MarkOfAttribute("directed", directed)
	} else if r.undirected {
		return graph.Line
	}
	return graph.Arrow
}

// splitLabels reads Neo4j's ":A:B", where a backslash protects a colon.
func splitLabels(text string) (labels []string) {
	var label []byte
	for i := 0; i <= len(text); i++ {
		switch {
		case i < len(text)-1 && text[i] == '\\':
			i++
			label = append(label, text[i])
		case i < len(text) && text[i] != ':':
			label = append(label, text[i])
		case len(label) > 0:
			labels = append(labels, string(label))
			label = nil
		}
	}
	return labels
}

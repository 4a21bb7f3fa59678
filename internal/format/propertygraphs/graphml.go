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
	r := &graphMLReader{Loader: l, keys: map[string]*graphMLKey{}, names: map[string]string{}}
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
		// A group of yEd is a box around nodes, and no node itself.
		if !r.secondPass && e.Get("yfiles.foldertype") == "" {
			r.readNode(e)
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
		if label := drawing.Descendant("nodelabel"); label != nil {
			name = strings.Join(strings.Fields(label.Text), " ")
		}
		if box := drawing.Descendant("geometry"); box != nil {
			data.properties[graph.Position] = centre(box, "x", "width") + "," + centre(box, "y", "height")
		}
	}
	if name != "" {
		r.names[id] = name
	}
	r.AddNode(codec.Variable(cmp.Or(name, id), data.properties))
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
	forward := e.Get("directed") == "true" || !r.undirected && e.Get("directed") != "false"
	backward := false
	if data.drawing != nil {
		// In yEd, the arrowheads that are drawn decide the direction.
		if arrows := data.drawing.Descendant("arrows"); arrows != nil {
			forward, backward = arrows.Get("target") != "none", cmp.Or(arrows.Get("source"), "none") != "none"
		}
	}
	if !forward && !backward && (data.labelled || r.undirected && r.Options.Class == "") {
		r.CheckUndirected(r.Line(), fmt.Sprintf("the edge between %s and %s is undirected", codec.Quote(from), codec.Quote(to)))
	}
	if data.labelled {
		r.AddRelationship(from, to, data.label, data.properties)
		return
	}
	end := map[bool]graph.End{true: graph.Arrowhead, false: graph.Tail}
	r.AddMarkedEdge(from, graph.EdgeMark{From: end[backward], To: end[forward]}, to, data.properties)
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

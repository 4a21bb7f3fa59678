package propertygraphs

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// graphMLReader reads GraphML as networkx, igraph, yEd, TinkerPop and Neo4j
// write it. Without labels it is a causal graph.
type graphMLReader struct {
	*codec.Loader
	keys     map[string]*graphMLKey
	defaults []*graphMLKey
	// renamed maps the ids of the nodes that have a name of their own.
	renamed    map[string]string
	labelled   bool
	undirected bool
	// An edge may come before its nodes. Then it and all later edges wait for a
	// second pass, which skips those that were added.
	added, skipped  int
	waiting, second bool
}

func ReadGraphML(l *codec.Loader) error {
	r := &graphMLReader{Loader: l, keys: map[string]*graphMLKey{}, renamed: map[string]string{}}
	if err := l.ScanXML("graphml", "graph", r.visit); err != nil || !r.waiting {
		return err
	}
	r.second = true
	return l.ScanXML("graphml", "graph", r.visit)
}

func (r *graphMLReader) visit(e *codec.Element) error {
	r.StayAt(e.Line)
	switch e.Name {
	case "key":
		if !r.second {
			return r.declare(e)
		}
	case "graph":
		r.undirected = e.Get("edgedefault") == "undirected"
		return r.visitChildren(e, "")
	case "node":
		// A group of yEd is a box around nodes, and no node itself.
		if !r.second && e.Get("yfiles.foldertype") == "" {
			if err := r.readNode(e); err != nil {
				return err
			}
		}
		defer func(outer bool) { r.undirected = outer }(r.undirected)
		return r.visitChildren(e, "graph")
	case "edge":
		return r.readEdgeInTurn(e)
	case "hyperedge":
		return r.Fail("hyperedges are not supported; an edge has one source and one target")
	}
	return nil
}

func (r *graphMLReader) visitChildren(e *codec.Element, only string) error {
	for _, child := range e.Children {
		if only == "" || child.Name == only {
			if err := r.visit(child); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *graphMLReader) readNode(e *codec.Element) error {
	data, err := r.dataOf(e, "labels", "labelV")
	if err != nil {
		return err
	}
	id := e.Get("id")
	if _, repeated := r.renamed[id]; repeated {
		return r.Fail("the node id %s is used twice; give each node its own", codec.Quote(id))
	}
	if data.labelled {
		r.labelled = true
		return r.AddNode(graph.Node{ID: id, Labels: splitLabels(data.label), Properties: data.properties})
	}
	name := data.name
	if drawn := data.drawing; drawn != nil {
		if label := drawn.Descendant("nodelabel"); label != nil {
			name = strings.Join(strings.Fields(label.Text), " ")
		}
		if box := drawn.Descendant("geometry"); box != nil {
			data.properties[graph.Position] = centre(box, "x", "width") + "," + centre(box, "y", "height")
		}
	}
	if name != "" {
		r.renamed[id] = name
	}
	return r.AddNode(codec.Variable(cmp.Or(name, id), data.properties))
}

func centre(box *codec.Element, start, size string) string {
	from, _ := strconv.ParseFloat(box.Get(start), 64)
	length, _ := strconv.ParseFloat(box.Get(size), 64)
	return fmt.Sprint(from + length/2)
}

func (r *graphMLReader) end(e *codec.Element, attribute string) (id string, known bool) {
	id = cmp.Or(r.renamed[e.Get(attribute)], e.Get(attribute))
	_, known = r.Numbers[graph.Normalize(id)]
	return id, known
}

func (r *graphMLReader) readEdgeInTurn(e *codec.Element) error {
	from, knowsFrom := r.end(e, "source")
	to, knowsTo := r.end(e, "target")
	switch {
	case r.second && r.skipped < r.added:
		r.skipped++
		return nil
	case !r.second && (r.waiting || !knowsFrom || !knowsTo):
		r.waiting = true
		return nil
	case !r.second:
		r.added++
	}
	return r.readEdge(e, from, to)
}

func (r *graphMLReader) readEdge(e *codec.Element, from, to string) error {
	// In a causal graph, the label of an edge is a caption.
	typeKey := "labelE"
	if r.labelled {
		typeKey = "label"
	}
	data, err := r.dataOf(e, "label", typeKey, "labelE")
	if err != nil {
		return err
	}
	forward, backward := e.Get("directed") == "true" || !r.undirected && e.Get("directed") != "false", false
	if data.drawing != nil {
		if arrows := data.drawing.Descendant("arrows"); arrows != nil {
			forward, backward = arrows.Get("target") != "none", cmp.Or(arrows.Get("source"), "none") != "none"
		}
	}
	switch {
	case !forward && !backward:
		return r.Fail("the edge between %s and %s is undirected; %s", codec.Quote(from), codec.Quote(to), codec.NeedsDirections)
	case data.labelled:
		return r.AddRelationship(from, to, data.label, data.properties)
	case forward && backward:
		return r.AddArc(from, to, graph.SharesCause, data.properties)
	case backward:
		from, to = to, from
	}
	return r.AddArc(from, to, graph.Causes, data.properties)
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
			labels, label = append(labels, string(label)), nil
		}
	}
	return labels
}

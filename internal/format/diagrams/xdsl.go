package diagrams

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// XDSL is the format of GeNIe and SMILE. Only the structure is read.
var XDSL = codec.Format{Name: "xdsl", Signature: regexp.MustCompile(`(?is)^(<[?!].*?)?<smile[\s>]`), Read: readXDSL}

var xdslNodeKinds = []string{"cpt", "deterministic", "noisymax", "noisyadder", "equation", "decision", "utility", "mau"}

func readXDSL(l *codec.Loader) {
	pending := &pendingGraph{Loader: l}
	var families []family
	l.ScanXML("smile", "nodes", func(e *codec.Element) {
		switch parents := e.Texts("parents"); {
		case e.Name == "extensions":
			for drawn := range e.Descendants("node") {
				describeXDSLNode(pending, drawn)
			}
		case e.Name == "dynamic":
			l.Warn("the arcs between time slices were left out; unroll the network in GeNIe to keep them")
		case slices.Contains(xdslNodeKinds, e.Name) || len(parents) > 0:
			id := e.Get("id")
			if _, repeated := l.Lookup(id); repeated {
				l.Fail("the node id %s is used twice; give each node its own", codec.Quote(id))
			}
			pending.node(id, nil)
			families = append(families, family{append([]string{id}, strings.Fields(strings.Join(parents, " "))...), 1, e.Line})
		}
	})
	pending.send()
	addFamilies(l, families)
}

// describeXDSLNode takes a node's caption, and the middle of its box.
func describeXDSLNode(pending *pendingGraph, drawn *codec.Element) {
	node, known := pending.Lookup(drawn.Get("id"))
	if !known {
		return
	}
	if name := strings.Join(drawn.Texts("name"), " "); name != "" && name != drawn.Get("id") {
		pending.set(node, graph.CaptionLabel, name)
	}
	var left, top, right, bottom float64
	if _, err := fmt.Sscan(strings.Join(drawn.Texts("position"), " "), &left, &top, &right, &bottom); err == nil {
		pending.set(node, graph.Position, fmt.Sprint((left+right)/2, ",", (top+bottom)/2))
	}
}

package diagrams

import (
	"regexp"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// Tetrad is the text in which Tetrad and causal-learn print a graph:
//
//	Graph Nodes:
//	a;b;(hidden)
//
//	Graph Edges:
//	1. a o-> b
var Tetrad = codec.Format{
	Name:      "tetrad",
	Signature: regexp.MustCompile(`(?im)^\s*Graph Nodes:`),
	Anywhere:  true,
	Read:      readTetrad,
	Output:    codec.Output{MediaType: "text/plain; charset=utf-8", Extension: ".txt", Write: codec.InMemory(writeTetrad)},
}

// annotation is the property that keeps what follows an edge on its line, such as "dd nl" or the shares of a bootstrap.
const annotation = "annotation"

var (
	// Tetrad's later sections are of attributes and of triples.
	tetradHeading = regexp.MustCompile(`(?i)^(graph nodes|graph edges|graph (?:node )?attributes|[a-z ]+ triples)\b[^:]*:\s*(.*)`)
	edgeNumber    = regexp.MustCompile(`^\d+\.\s+`)
	tetradMark    = regexp.MustCompile(`\s[-<o]-[->o]\s`)
)

// tetradClass begins the attribute in which an export states a class that its marks do not show.
const tetradClass = "Class: "

var roleOfBrackets = map[string]string{"()": graph.Latent, "[]": graph.Selected}

type tetradReader struct {
	*codec.Loader
	// section is the latest heading, in lower case.
	section                                        string
	sawPreamble, sawNodes, sawEdges, sawBidirected bool
}

func readTetrad(l *codec.Loader) {
	r := &tetradReader{Loader: l}
	l.EachLine(r.readLine)
	if !r.sawEdges {
		l.Fail(`the file ends without the line "Graph Edges:"`)
	}
	if r.sawPreamble {
		l.Warn(`the text before "Graph Nodes:" was skipped`)
	}
	if r.sawBidirected {
		warnIfPAGWithoutCircles(l)
	}
}

// warnIfPAGWithoutCircles is for a learned diagram that has an edge <->.
func warnIfPAGWithoutCircles(l *codec.Loader) {
	if l.Class() == graph.DAG && l.Options.Class == "" {
		l.Warn("no edge has a circle, so this was read as a dag, whose arrows rule out hidden causes; if FCI or the like made it, say class=pag")
	}
}

func (r *tetradReader) readLine(line string) {
	if heading := tetradHeading.FindStringSubmatch(line); heading != nil {
		r.section, line = strings.ToLower(heading[1]), heading[2]
		if r.section == "graph nodes" && r.sawNodes {
			r.Fail("a second graph begins here; import one at a time")
		}
		r.sawNodes = r.sawNodes || r.section == "graph nodes"
		r.sawEdges = r.sawEdges || r.section == "graph edges"
	}
	switch {
	case line == "":
	case r.section == "":
		r.sawPreamble = true
	case r.section == "graph nodes":
		r.readNodes(line)
	case r.section == "graph edges":
		r.readEdge(edgeNumber.ReplaceAllString(line, ""))
	case r.section == "graph attributes" && strings.HasPrefix(line, tetradClass):
		r.DeclareClassLate(graph.Class(strings.TrimPrefix(line, tetradClass)))
		r.sawBidirected = false
	case strings.HasSuffix(r.section, "triples"):
		r.Warn("the %s were left out, so two edges collide only where both have an arrowhead", r.section)
	}
}

// readNodes reads names with semicolons between them. Older versions have commas, or only spaces.
func (r *tetradReader) readNodes(line string) {
	separator := " "
	if strings.Contains(line, ";") {
		separator = ";"
	} else if strings.Contains(line, ",") {
		separator = ","
	}
	for name := range strings.SplitSeq(line, separator) {
		name, roles := strings.TrimSpace(name), graph.Properties{}
		for brackets, role := range roleOfBrackets {
			if last := len(name) - 1; last > 1 && name[0] == brackets[0] && name[last] == brackets[1] && len(roles) == 0 {
				name, roles[role] = name[1:last], true
			}
		}
		if name != "" {
			r.AddVariable(name, roles)
		}
	}
}

// readEdge finds the ends among the nodes, since a name may have spaces and nothing parts it from an annotation.
func (r *tetradReader) readEdge(line string) {
	at := tetradMark.FindStringIndex(line)
	if at == nil {
		r.Fail("expected an edge such as a --> b, a --- b or a o-> b, but found %s", codec.Quote(line))
		return
	}
	mark, _ := graph.ParseEdgeMark(line[at[0]+1 : at[1]-1])
	from, rest := strings.TrimSpace(line[:at[0]]), strings.TrimSpace(line[at[1]:])
	to := rest[:min(len(rest), r.Limits.MaxNameLength+1)]
	for _, known := r.Lookup(to); !known && strings.ContainsAny(to, " \t"); _, known = r.Lookup(to) {
		to = to[:strings.LastIndexAny(to, " \t")]
	}
	var properties graph.Properties
	if note := strings.TrimSpace(rest[len(to):]); note != "" {
		properties = graph.Properties{annotation: note}
	}
	r.sawBidirected = r.sawBidirected || mark == graph.Bidirected
	r.AddMarkedEdge(from, mark, to, properties)
}

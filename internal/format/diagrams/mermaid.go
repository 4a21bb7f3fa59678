package diagrams

import (
	"html"
	"regexp"
	"slices"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// Mermaid is a flowchart. A node's text is its label, and a class such as :::latent its role.
var Mermaid = codec.Format{
	Name: "mermaid",
	Signature: regexp.MustCompile(`^` + mermaidPreamble + `(flowchart(-elk)?[ \t]*[;\n]|(flowchart(-elk)?|graph)[ \t]+` + mermaidDirection +
		`|graph[ \t]*[;\n](?s:.*?)(-->|==>|\.->|---))`),
	Read:   func(l *codec.Loader) { parseMermaid(l).send() },
	Output: codec.Output{MediaType: "text/vnd.mermaid; charset=utf-8", Extension: ".mmd", Write: codec.InMemory(writeMermaid)},
}

const (
	mermaidPreamble  = `\s*(---\n(?s:.*?)\n\s*---)?(\s|%%\{(?s:.*?)\}%%|%%.*)*`
	mermaidDirection = `(?i:TB|TD|BT|RL|LR)\b`
	// An export states its class in a comment, and gives ids of its own to the names that Mermaid does not allow.
	mermaidClass    = "%% class="
	mermaidStandIn  = "collider_"
	circleArrowText = "o→"
)

var (
	mermaidHeader = regexp.MustCompile(`^` + mermaidPreamble + `(flowchart(-elk)?|graph)\b[ \t]*(` + mermaidDirection + `)?`)
	// mermaidDrawing matches a statement that only serves the drawing.
	mermaidDrawing = regexp.MustCompile(`^(%%\{(?s:.*?)\}%%|%%.*|accDescr\s*\{[^}]*\}|acc(Title|Descr)\s*:.*|` +
		`(classDef|style|linkStyle|click)[ \t]+[\pL\pN_]("[^"]*"|[^;\n])*|direction[ \t]+` + mermaidDirection + `|end[ \t]*([;\n]|$))`)
	mermaidSubgraph = regexp.MustCompile(`^subgraph\b[ \t]*([^\s\[;"]*)("[^"]*"|[^;\n])*`)
	mermaidClasses  = regexp.MustCompile(`^class[ \t]+([^\s;=<-][^\s;]*(?:[ \t]+[^\s;]+)*?)[ \t]+([\w,-]+)[ \t]*(?:[;\n]|$)`)
	mermaidID       = regexp.MustCompile(`^[\pL\pN\pM\pS_](?:[\pL\pN\pM\p{So}_'!?$#+/\\]|[-.:][\pL\pN_])*`)
	// mermaidShape matches the brackets around a node's text, which is in quotes or has none of them.
	mermaidShape = regexp.MustCompile(`^[ \t]*(?:[\[({>]+[/\\]?\s*"([^"]*)"\s*[/\\]?[\])}]+|[\[({>]+[/\\]?([^\[\](){}]*?)[/\\]?[\])}]+)`)
	mermaidData  = regexp.MustCompile(`^@\{(?:"[^"]*"|[^}"])*\}`)
	mermaidLabel = regexp.MustCompile(`\blabel\s*:\s*(?:"([^"]*)"|'([^']*)'|([^,}\n]*))`)
	mermaidStyle = regexp.MustCompile(`^:::(\w+(?:-\w+)*)`)
	mermaidAnd   = regexp.MustCompile(`^[ \t]*&[ \t]*`)
	// mermaidLink matches an optional id, the start, the line with any text in it, the end, and any text after it.
	mermaidLink = regexp.MustCompile(`^\s*(?:(\w+)@)?([<ox]?)(?:(~~~+)|(?:--+|==+|-?\.+-)([>ox])|---+|===+|-?\.+-|` +
		`(?:--|==|-\.)\s*("[^"]*"|[^\n]+?)\s*(?:(?:--+|==+|\.+-)([>ox])|---+|===+|\.+-))\s*(?:\|("[^"]*"|[^|]*)\|\s*)?`)
	mermaidEntity = regexp.MustCompile(`#(\d+|[a-z]+);`)
	lineBreak     = regexp.MustCompile(`(?i)\s*(<br\s*/?>|\n|\\n)\s*`)
)

type mermaidParser struct {
	*pendingGraph
	// rest is the text that is left, and line the line on which it begins.
	rest string
	line int
	// subgraphs and edgeIDs have the ids that are not those of nodes.
	subgraphs, edgeIDs map[string]bool
	// expanded counts the edges that & has made.
	expanded int
}

func parseMermaid(l *codec.Loader) *pendingGraph {
	p := &mermaidParser{pendingGraph: &pendingGraph{Loader: l}, line: 1, subgraphs: map[string]bool{}, edgeIDs: map[string]bool{}}
	p.rest = strings.ReplaceAll(l.Text(), "\u00a0", " ")
	l.Line = func() int { return p.line }
	if p.accept(mermaidHeader) == nil {
		p.Fail("expected flowchart or graph; no other diagram of Mermaid's is read")
	}
	var classes [][]string
	for p.nextStatement() {
		if drawing := p.accept(mermaidDrawing); drawing != nil {
			if class, states := strings.CutPrefix(drawing[0], mermaidClass); states && slices.Contains(graph.Classes, graph.Class(class)) {
				p.DeclareClassLate(graph.Class(class))
			}
		} else if subgraph := p.accept(mermaidSubgraph); subgraph != nil {
			p.subgraphs[subgraph[1]] = true
		} else if statement := p.accept(mermaidClasses); statement != nil {
			classes = append(classes, statement)
		} else {
			p.chain()
		}
	}
	p.finish(classes)
	return p.pendingGraph
}

// nextStatement moves to the start of a statement, and reports whether there is one.
func (p *mermaidParser) nextStatement() bool {
	p.skip(len(p.rest) - len(strings.TrimLeft(p.rest, " \t\n;")))
	return p.rest != "" && !p.Stopped()
}

func (p *mermaidParser) skip(length int) {
	p.line += strings.Count(p.rest[:length], "\n")
	p.rest = p.rest[length:]
}

// accept takes the text that a pattern matches, and returns its groups, or nil.
func (p *mermaidParser) accept(pattern *regexp.Regexp) []string {
	match := pattern.FindStringSubmatch(p.rest)
	if match != nil {
		p.skip(len(match[0]))
	}
	return match
}

// chain reads a statement such as a & b --> c[text] -.-> d.
func (p *mermaidParser) chain() {
	tails := p.group()
	for link := p.accept(mermaidLink); link != nil && p.Err == nil; link = p.accept(mermaidLink) {
		id, start, isInvisible, end, text := link[1], link[2], link[3] != "", link[4]+link[6], mermaidText(link[5]+link[7])
		heads, mark := p.group(), p.markOf(start, end)
		if p.edgeIDs[id] = true; len(tails)*len(heads) > 1 {
			p.expanded += len(tails) * len(heads)
		}
		if p.expanded > p.Limits.MaxGroupEdges {
			p.FailLimit("--max-group-edges", "the groups expand to more than %d edges", p.Limits.MaxGroupEdges)
		}
		for i := 0; i < len(tails)*len(heads) && !isInvisible && p.Err == nil; i++ {
			var attributes graph.Properties
			if text != "" && text != circleArrowText {
				attributes = graph.Properties{graph.CaptionLabel: text}
			}
			p.connect(tails[i/len(heads)], mark, heads[i%len(heads)], attributes)
		}
		tails = heads
	}
	if rest := strings.TrimLeft(p.rest, " \t"); rest != "" && rest[0] != '\n' && rest[0] != ';' && !strings.HasPrefix(rest, "%%") {
		p.unexpected("a link such as -->, or the end of the line")
	}
}

func (p *mermaidParser) unexpected(wanted string) {
	found, _, _ := strings.Cut(strings.TrimLeft(p.rest, " \t"), "\n")
	p.Fail(`expected %s but found %s; text with spaces or brackets goes in quotes, as in a["my (text)"]`, wanted, codec.Quote(found))
}

func (p *mermaidParser) markOf(start, end string) graph.EdgeMark {
	if start == "x" || end == "x" || end == "o" && start == "" {
		p.WarnOnce("link", "a link that ends in a cross or one circle, as on line %d, was read as an arrow", p.line)
	}
	// Mermaid draws nothing at the start of <---.
	if end == "" {
		return graph.Line
	}
	return codec.DrawnMark(strings.Replace(start, "o", "circle", 1), strings.Replace(end, "o", "circle", 1))
}

// group reads nodes with & between them.
func (p *mermaidParser) group() (nodes []int32) {
	for more := true; more && p.Err == nil; more = p.accept(mermaidAnd) != nil {
		id := p.accept(mermaidID)
		if id == nil {
			p.unexpected("the id of a node")
			break
		}
		if p.edgeIDs[id[0]] && p.accept(mermaidData) != nil {
			break
		}
		node := p.node(id[0], nil)
		p.describe(node, id[0])
		nodes = append(nodes, node)
	}
	return nodes
}

// describe reads the shape and the class that may follow a node's id.
func (p *mermaidParser) describe(node int32, id string) {
	var text string
	if shape := p.accept(mermaidShape); shape != nil {
		text = shape[1] + shape[2]
	}
	if style := p.accept(mermaidStyle); style != nil {
		p.giveClass(node, style[1])
	}
	if data := p.accept(mermaidData); data != nil {
		if label := mermaidLabel.FindStringSubmatch(data[0]); label != nil {
			text = strings.Join(label[1:], "")
		}
	}
	if text = mermaidText(text); text != "" && text != id {
		p.set(node, graph.CaptionLabel, text)
	}
}

func (p *mermaidParser) giveClass(node int32, class string) {
	if role := codec.RoleNamed(class); role != "" && p.Err == nil {
		// This is for the warning of a doubtful spelling.
		p.MarkRoles(p.nodes[node].ID, graph.Properties{class: true})
		p.set(node, role, true)
	}
}

// mermaidText returns the plain text of a label.
func mermaidText(text string) string {
	text = strings.Trim(strings.TrimSpace(text), "\"`")
	return mermaidEntity.ReplaceAllStringFunc(strings.TrimSpace(lineBreak.ReplaceAllString(text, " ")), func(entity string) string {
		reference := "&" + entity
		if entity[1] > '9' {
			reference = "&" + entity[1:]
		}
		if plain := html.UnescapeString(reference); plain != reference {
			return plain
		}
		return entity
	})
}

// finish applies the statements "class a,b latent", and gives an export's nodes their names back.
func (p *mermaidParser) finish(classes [][]string) {
	for _, statement := range classes {
		for id := range strings.SplitSeq(statement[1], ",") {
			if node, known := p.Lookup(strings.TrimSpace(id)); known {
				for class := range strings.SplitSeq(statement[2], ",") {
					p.giveClass(node, class)
				}
			}
		}
	}
	named := map[string]bool{}
	for i, node := range p.nodes {
		if p.subgraphs[node.ID] {
			p.WarnGroupAsNode()
		}
		label, _ := node.Properties[graph.CaptionLabel].(string)
		if _, taken := p.Lookup(label); strings.HasPrefix(node.ID, mermaidStandIn) && label != "" && !taken && !named[graph.Normalize(label)] {
			p.nodes[i].ID = p.NormalName("node name", label)
			named[p.nodes[i].ID] = true
			delete(node.Properties, graph.CaptionLabel)
		}
	}
}

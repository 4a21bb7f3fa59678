package diagrams

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/format/propertygraphs"
	"collider/internal/graph"
)

// R is pasted code that makes one diagram: a call of dagitty, dagify, grViz or model2network, or
// a diagram in quotes. The roles and positions that later lines give it count. Nothing is evaluated.
var R = codec.Format{Name: "r", Signature: rSignature, Anywhere: true, Read: readR}

const (
	rAssignment = `(?:[\w.]+\s*(?:<?<-|=)\s*)`
	rDiagram    = `\s*(?:(?:strict\s+)?(?:dag|pdag|mag|pag|digraph|graph)\b[^{\n]*\{|graph\s*\[)`
)

var rSignature = regexp.MustCompile(strings.Join([]string{
	// A call, perhaps inside others.
	`(?m:^[ \t>]*` + rAssignment + `?(?:[\w.:]+\(\s*)*(?:\w+::)?(?:` + strings.Join(rMakers, "|") + `)\s*\()`,
	// A diagram in quotes: assigned, or as R prints it.
	`(?m:^[ \t]*` + rAssignment + `)["']{1,3}` + rDiagram,
	`^(?:\[1\] |structure\()?["']{1,3}` + rDiagram,
	// Edges in quotes, which dagitty would take for an arrow from one odd name.
	`^` + rAssignment + `["'][^"']*->[^"']*["']\s*$`,
}, "|"))

var (
	// rMakers are the functions that make a diagram.
	rMakers       = []string{"dagitty", "as.dagitty", "dagify", "grViz", "mermaid", "model2network"}
	quotedDiagram = regexp.MustCompile(`^` + rDiagram)
	// rRoleSetters are dagitty's, as in latents(g) <- "u".
	rRoleSetters = map[string]string{
		"exposures": graph.Exposure, "outcomes": graph.Outcome, "latents": graph.Latent, "adjustedNodes": graph.Adjusted,
	}
)

type rReader struct {
	*pendingGraph
	// variables has the values that were assigned to names.
	variables map[string]rTerms
	// diagram is the call of dagify or the text in quotes, and maker the function that it was given to.
	diagram *rTerm
	maker   string
	// quoted is a diagram in quotes that no function takes.
	quoted  *rTerm
	setters []rArgument
}

func readR(l *codec.Loader) {
	r := &rReader{pendingGraph: &pendingGraph{Loader: l}, variables: map[string]rTerms{}}
	var script rTerms
	l.Lex(rSyntax, func(x *codec.Lexer) {
		x.InRecord = true
		script = readRTerms(x, "", 0)
	})
	if r.scan(script, true); r.diagram == nil {
		r.diagram = r.quoted
	}
	if r.diagram == nil && len(script) == 3 && script[2].Kind == codec.Quoted {
		r.diagram = &script[2]
	}
	switch {
	case l.Err != nil:
		return
	case r.diagram == nil:
		l.FailAt(1, "the code has no call of %s", strings.Join(rMakers, ", "))
		return
	case r.maker == "dagify":
		r.readDagify(r.diagram.inside.arguments())
	default:
		r.readQuoted()
	}
	for _, setter := range r.setters {
		if l.Stopped() {
			return
		}
		// A setter replaces the nodes that have its role.
		for _, node := range r.nodes {
			delete(node.Properties, rRoleSetters[setter.name])
		}
		r.apply(setter.name, setter.value, 1)
	}
	r.send()
}

func (t rTerm) isQuotedDiagram() bool {
	return t.Kind == codec.Quoted && quotedDiagram.MatchString(t.Text)
}

// scan finds the diagram, the assignments and the calls that change the diagram.
func (r *rReader) scan(terms rTerms, isTop bool) {
	for i, term := range terms {
		r.SetLine(term.Line)
		switch {
		case term.isQuotedDiagram() && r.quoted == nil:
			r.quoted = &terms[i]
		case term.isQuotedDiagram() && isTop:
			r.Fail("a second diagram begins here; import one at a time")
		case term.Kind != codec.Word:
			r.scan(term.inside, false)
		case terms.is(i+1, "<-", "<<-") || isTop && terms.is(i+1, "="):
			r.variables[term.Text] = terms.valueAt(i + 2)
		case !terms.is(i+1, "("):
		case slices.Contains(rMakers, term.Text):
			r.take(term.Text, &terms[i+1], terms[:i])
		case terms.is(i+2, "<-", "=") && (rRoleSetters[term.Text] != "" || term.Text == "coordinates"):
			r.setters = append(r.setters, rArgument{strings.Replace(term.Text, "coordinates", "coords", 1), r.resolve(terms.valueAt(i + 3))})
		case slices.Contains([]string{"setVariableStatus", "adjust_for", "control_for", "set.arc", "drop.arc", "reverse.arc"}, term.Text):
			r.Warn("the call of %s on line %d was not evaluated", term.Text, term.Line)
		}
	}
}

// take notes a call that makes the diagram.
func (r *rReader) take(maker string, call *rTerm, before rTerms) {
	diagram := call
	if arguments := call.inside.arguments(); maker != "dagify" {
		var text rTerms
		if len(arguments) > 0 {
			text = r.resolve(arguments[0].value)
		} else if piped := slices.IndexFunc(before, rTerm.isQuotedDiagram); piped >= 0 {
			text = before[piped : piped+1]
		}
		if len(text) != 1 || text[0].Kind != codec.Quoted {
			// One such call may convert the diagram that another has made.
			if r.diagram == nil {
				r.Fail("%s needs its diagram as one text in quotes, since nothing is evaluated; print the diagram in R, and import that", maker)
			}
			return
		}
		diagram = &text[0]
	}
	if r.diagram != nil && r.diagram != diagram {
		r.Fail("a second diagram begins here; import one at a time")
	}
	r.diagram, r.maker = diagram, maker
}

// resolve returns what was assigned to a name, and any other value as it is.
func (r *rReader) resolve(value rTerms) rTerms {
	if len(value) == 1 && value[0].Kind == codec.Word && r.variables[value[0].Text] != nil {
		return r.variables[value[0].Text]
	}
	return value
}

func (r *rReader) readQuoted() {
	// The console begins each further line with a plus.
	r.Narrow(strings.ReplaceAll(r.diagram.Text, "\n+ ", "\n"), r.diagram.Line)
	switch start := codec.TrimLeadingComments(r.diagram.Text); {
	case r.maker == "model2network":
		readModelString(r.Loader)
	case r.maker == "mermaid":
		r.pendingGraph = parseMermaid(r.Loader)
	case propertygraphs.GML.Signature.MatchString(start):
		propertygraphs.GML.Read(r.Loader)
	case r.maker == "grViz" || r.maker == "" && DOT.Signature.MatchString(start):
		r.pendingGraph = parseDOT(r.Loader, false)
	default:
		r.pendingGraph = parseDagitty(r.Loader)
	}
}

// readDagify reads ggdag's formulas, and then the arguments that have a name.
func (r *rReader) readDagify(arguments []rArgument) {
	for _, argument := range arguments {
		if argument.name == "" {
			r.readFormula(argument.value)
		}
	}
	for _, argument := range arguments {
		if argument.name != "" {
			// ggdag's y points up.
			r.apply(argument.name, r.resolve(argument.value), -1)
		}
	}
}

// readFormula reads y ~ a + b, which gives the causes of y, or a ~~ b.
func (r *rReader) readFormula(formula rTerms) {
	r.SetLine(formula[0].Line)
	sides := formula.split("~")
	if len(sides) != 2 {
		r.Fail("expected a formula such as y ~ a + b or a ~~ b, but found %s", codec.Quote(formula.text()))
		return
	}
	mark := graph.Arrow
	if len(formula) == len(sides[0])+len(sides[1])+2 {
		mark = graph.Bidirected
	}
	effects, causes := r.nodesOfSum(sides[0]), r.nodesOfSum(sides[1])
	if len(effects)*len(causes) > r.Limits.MaxGroupEdges {
		r.FailLimit("--max-group-edges", "the formula expands to more than %d edges", r.Limits.MaxGroupEdges)
	}
	for i := 0; i < len(effects)*len(causes) && r.Err == nil; i++ {
		r.connect(causes[i%len(causes)], mark, effects[i/len(causes)], nil)
	}
}

func (r *rReader) nodesOfSum(sum rTerms) (nodes []int32) {
	for _, term := range sum.split("+", "*", ":") {
		if len(term) != 1 || !term[0].IsName() {
			r.Fail("expected the name of a variable but found %s; nothing is evaluated", codec.Quote(term.text()))
		} else if !term.is(0, "0", "1") {
			nodes = append(nodes, r.node(term[0].Text, nil))
		}
	}
	return nodes
}

// apply gives the nodes the roles, labels or positions that an argument or a setter has.
func (r *rReader) apply(name string, value rTerms, yDirection float64) {
	role := rRoleSetters[name]
	if role == "" {
		role = codec.RoleNamed(name)
	}
	switch {
	case len(value) == 0, value.is(0, "NULL"):
	case role != "":
		r.SetLine(value[0].Line)
		for _, item := range value.items() {
			if len(item.value) != 1 || !item.value[0].IsName() {
				r.Fail("%s needs names in quotes, since nothing is evaluated", name)
			}
			node, found := r.held(item.value.text())
			if !found {
				r.Fail("%s is given a role, but is no node of the diagram", codec.Quote(item.value.text()))
			}
			r.set(node, role, true)
		}
	case name == "labels":
		for _, item := range value.items() {
			if node, found := r.held(item.name); found && len(item.value) == 1 {
				r.set(node, graph.CaptionLabel, item.value[0].Text)
			}
		}
	case name == "coords":
		r.place(value.items(), yDirection)
	default:
		r.Warn("the argument %s was left out", codec.Quote(name))
	}
}

// place reads list(x = c(a = 0, b = 1), y = c(a = 0, b = 0)). Any other layout is left to the drawing.
func (r *rReader) place(axes []rArgument, yDirection float64) {
	coordinates := map[string]map[string]float64{"x": {}, "y": {}}
	for _, axis := range axes {
		for _, item := range axis.value.items() {
			if number, err := strconv.ParseFloat(item.value.text(), 64); err == nil && coordinates[axis.name] != nil {
				coordinates[axis.name][item.name] = number
			}
		}
	}
	spell := func(number float64) string { return strconv.FormatFloat(number+0, 'g', -1, 64) }
	for name, x := range coordinates["x"] {
		y, hasY := coordinates["y"][name]
		if node, found := r.held(name); found && hasY {
			r.set(node, graph.Position, spell(x)+","+spell(y*yDirection+0))
		}
	}
}

// Package diagrams reads and writes the formats of causal diagrams: DOT and dagitty, pasted R,
// Mermaid, the files of Bayesian networks, Tetrad's text, adjacency matrices and edge lists.
//
// Each format is a codec.Format in the file of its name. Start with modelstring.go, which
// is the shortest reader.
package diagrams

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// DOT is the language of Graphviz.
var DOT = codec.Format{
	Name:      "dot",
	Signature: headerPattern("digraph|graph"),
	Read:      func(l *codec.Loader) { parseDOT(l, false).send() },
	Output:    codec.Output{MediaType: "text/vnd.graphviz; charset=utf-8", Extension: ".dot", Write: codec.InMemory(dotWriter{}.write)},
}

// Dagitty is the language of dagitty, a dialect of DOT whose header is optional. Its old form is read too.
var Dagitty = codec.Format{
	Name:      "dagitty",
	Signature: headerPattern("dag|pdag|mag|pag"),
	Read:      func(l *codec.Loader) { parseDagitty(l).send() },
	Output:    codec.Output{MediaType: "text/plain; charset=utf-8", Extension: ".dagitty", Write: codec.InMemory(dotWriter{true}.write)},
}

var (
	anyHeader  = headerPattern("digraph|graph|dag|pdag|mag|pag")
	quotedText = regexp.MustCompile(`"(\\.|[^"\\])*"`)
	// dagittyStatement matches an arrow, or a node with attributes such as x [exposure].
	dagittyStatement = regexp.MustCompile(`->|<-|@-[-@]|--@|\s--\s|^\w+--\w+|^[^,\t|\n]*\[\w+[\],=]`)
)

// headerPattern matches one of the keywords, an optional name and the opening brace.
func headerPattern(keywords string) *regexp.Regexp {
	const name = `("(\\.|[^"\\])*"|'[^'\n]*'|[^\s{"<>=,;:|\[]+)`
	return regexp.MustCompile(`(?i)^(strict\s+)?(` + keywords + `)\b` + codec.SpaceOrComments + `(` + name + codec.SpaceOrComments + `)?\{`)
}

// LooksLikeDagitty reports whether text without a header has a statement of dagitty's,
// outside of any quotes.
func LooksLikeDagitty(start string) bool {
	return dagittyStatement.MatchString(quotedText.ReplaceAllString(start, "x"))
}

// One parser reads DOT and dagitty. It is not from a library, because those lose the line
// of a statement and put no bound on groups or nesting.
var dotSyntax = codec.Syntax{
	Symbols:      []string{"<->", "<-@", "<-", "->", "--@", "--", "@->", "@-@", "@--"},
	InWord:       inBareName,
	LineComments: []string{"//", "#"},
	Escapes:      map[rune]string{'"': `"`, '\\': `\`, '\n': ""},
	// DiagrammeR turns these into double quotes.
	OtherQuotes: "'",
	Markup:      true,
}

// inBareName reports whether a character may be in a name without quotes. It refuses the
// curly quotes, arrows and dashes of a word processor, so that they cause an error rather
// than a wrong name.
func inBareName(r rune) bool {
	if r >= utf8.RuneSelf {
		return !unicode.IsSpace(r) && !strings.ContainsRune("“”„‘’→←↔–—\ufeff\u200b", r)
	}
	return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || r == '.'
}

// blockState is what holds inside a pair of braces: their depth and the default
// attributes.
type blockState struct {
	depth      int
	node, edge graph.Properties
}

type dotParser struct {
	*codec.Lexer
	pending *pendingGraph
	dagitty bool
	// copies counts the edges and attributes that groups and defaults have produced.
	copies int
	// subgraphs holds the nodes of each named subgraph.
	subgraphs     map[string][]int32
	lastStatement statementKind
}

func parseDagitty(l *codec.Loader) *pendingGraph {
	if head, _ := l.Head(); LooksLikeOldDagitty(head) {
		return parseOldDagitty(l)
	}
	return parseDOT(l, true)
}

func parseDOT(l *codec.Loader, dagitty bool) *pendingGraph {
	pending := &pendingGraph{Loader: l}
	language := dotSyntax
	if dagitty {
		language.Blanks, language.OtherQuotes, language.Markup = ";", "", false
	}
	l.Lex(language, func(x *codec.Lexer) {
		p := &dotParser{Lexer: x, pending: pending, dagitty: dagitty, subgraphs: map[string][]int32{}}
		if hasHeader := p.header(); hasHeader {
			p.block(blockState{})
			p.skipFootnotes()
			return
		}
		for top := (blockState{}); p.More(); {
			p.statement(&top)
		}
	})
	return pending
}

// skipFootnotes passes over DiagrammeR's [1]: …, the R code that it puts in place of @@1.
func (p *dotParser) skipFootnotes() {
	if !p.dagitty && p.Next.Is("[") {
		if rest := p.TakeWithText(func(rune) bool { return false }); !footnote.MatchString(rest) {
			p.Fail(`expected the end of the file but found "["`)
		}
		p.Warn("the substitutions after the graph are R code and were not evaluated, so labels keep their @@")
	}
}

var footnote = regexp.MustCompile(`^\d+\]:`)

// header reads up to the first brace, and reports whether the file has a header.
func (p *dotParser) header() bool {
	if head, _ := p.Head(); p.dagitty && !anyHeader.MatchString(codec.TrimLeadingComments(head)) {
		return false
	}
	p.Accept("strict")
	kind := p.Take()
	switch {
	case kind.Is("graph"):
		p.DeclareClass(graph.Undirected)
	case kind.Is("dag"), kind.Is("pdag"), kind.Is("mag"), kind.Is("pag"):
		p.DeclareClass(graph.Class(strings.ToLower(kind.Text)))
	case !kind.Is("digraph"):
		p.Fail(`expected "digraph" but found %s`, kind)
	}
	if p.Next.IsName() {
		p.identifier("the name of the graph")
	}
	return true
}

// block reads {...} and returns the nodes that it names.
func (p *dotParser) block(outer blockState) (members []int32) {
	p.Expect("{")
	opened := p.Last.Line
	inner := outer
	inner.depth++
	p.CheckNesting(inner.depth)
	distinct := 0
	for !p.Accept("}") {
		if !p.More() {
			p.FailAt(opened, `the "{" that opens here is never closed`)
			return nil
		}
		members = append(members, p.statement(&inner)...)
		// Removing repeats whenever the list has doubled bounds its memory at little cost.
		// The 1024 keeps small blocks from being sorted often, and is a guess.
		if len(members) > 2*distinct+1024 {
			members = sortedSet(members)
			distinct = len(members)
		}
	}
	return sortedSet(members)
}

func sortedSet(nodes []int32) []int32 {
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

// statement reads one statement and returns the nodes that it names.
func (p *dotParser) statement(state *blockState) []int32 {
	switch {
	case p.Accept(";"), p.dagitty && state.depth > 0 && p.Accept(","):
		return nil
	case !p.dagitty && p.Accept("node"):
		p.countCopies(len(state.node))
		state.node = merged(state.node, p.attributes())
		return nil
	case !p.dagitty && p.Accept("edge"):
		p.countCopies(len(state.edge))
		state.edge = merged(state.edge, p.attributes())
		return nil
	}
	before, start := p.Last, p.Next
	first := p.operand(*state)
	if isArrow(p.Next) {
		p.warnOfSpaceInName(p.lastStatement == loneName, before, start)
		members := p.chain(*state, first)
		p.lastStatement = chainOfEdges
		return members
	}
	attributes := p.attributes()
	p.warnOfSpaceInName(p.lastStatement == chainOfEdges && attributes == nil, before, start)
	if p.lastStatement = otherStatement; attributes == nil {
		p.lastStatement = loneName
	}
	if len(first) > 1 {
		p.countCopies(len(first) * len(attributes))
	}
	if p.Err != nil {
		return nil
	}
	for _, node := range first {
		for name, value := range attributes {
			name, value := p.withShortRole(name, value)
			p.pending.set(node, name, value)
		}
	}
	return first
}

type statementKind int

const (
	otherStatement statementKind = iota
	loneName
	chainOfEdges
)

// warnOfSpaceInName warns of two words that were probably meant as one name, as in soil type -> crop.
// One of them is a statement by itself, and the other the end of an edge.
func (p *dotParser) warnOfSpaceInName(besideEdge bool, first, second codec.Token) {
	isWord := func(t codec.Token) bool { return t.Kind == codec.Word && len(t.Text) > 1 }
	if besideEdge && second.Spaced && isWord(first) && isWord(second) {
		p.WarnOnce("space in name", "%s and %s on line %d are two nodes; a name with spaces needs double quotes, as in %s",
			first.Text, second.Text, second.Line, codec.Quote(first.Text+" "+second.Text))
	}
}

// operand reads a node or a group, and returns its nodes. It also skips an attribute of
// the whole graph, such as rankdir=LR, which begins like a node.
func (p *dotParser) operand(outer blockState) []int32 {
	if !p.dagitty && p.Accept("subgraph") && p.Next.IsName() {
		name := p.identifier("the name of the subgraph")
		p.countCopies(len(p.subgraphs[name]))
		if p.Next.Is("{") {
			members := p.block(outer)
			p.subgraphs[name] = sortedSet(append(members, p.subgraphs[name]...))
		}
		return slices.Clone(p.subgraphs[name])
	}
	if p.Next.Is("{") {
		return p.block(outer)
	}
	followsArrow := isArrow(p.Last)
	var nodes []int32
	for more := true; more; more = !p.dagitty && p.Accept(",") {
		name := p.identifier("the name of a node")
		if !followsArrow && p.acceptGraphAttribute(name) {
			return nodes
		}
		nodes = append(nodes, p.pending.node(name, outer.node))
		for !p.dagitty && p.Accept(":") {
			p.identifier("the name of a port")
		}
	}
	return nodes
}

// classAttribute states the class of a digraph.
const classAttribute = "class"

// acceptGraphAttribute takes the rest of graph [...] or of name=value, if one follows.
func (p *dotParser) acceptGraphAttribute(name string) bool {
	switch {
	case p.Last.Is("graph") && p.Next.Is("["):
		p.attributes()
	case p.Accept("="):
		// To Graphviz a class is any word for a style sheet.
		if class := graph.Class(p.identifier("a value")); name == classAttribute && slices.Contains(graph.Classes, class) {
			p.DeclareClass(class)
		}
	default:
		return false
	}
	return true
}

// identifier reads a bare word, a number, or quoted strings with + between them.
func (p *dotParser) identifier(what string) string {
	var text strings.Builder
	if p.Accept("-") {
		if !p.Next.Attached || !isNumber(p.Next.Text) {
			p.Fail(`found a lone "-"; an edge is written ->`)
		}
		text.WriteByte('-')
	}
	text.WriteString(p.TakeName(what))
	for p.Last.Kind == codec.Quoted && p.Accept("+") {
		text.WriteString(p.TakeName(what))
	}
	// A symbol that touches a bare word, as in a-b, was probably meant as part of the name.
	touches := p.Last.Kind == codec.Word && p.Next.Kind == codec.Symbol && p.Next.Attached
	if touches && !isArrow(p.Next) && !strings.Contains("{}[]=;,", p.Next.Text) && (p.dagitty || p.Next.Text != ":") {
		name := text.String() + p.Take().Text
		if p.Next.Kind == codec.Word && p.Next.Attached {
			name += p.Next.Text
		}
		if mark, isMark := graph.ParseEdgeMark(name); isMark {
			p.Fail("dagitty writes a circle as @, as in a %s b", mark.Dagitty())
		}
		p.Fail("a name with %s in it needs double quotes, as in %s", p.Last, codec.Quote(name))
	}
	return text.String()
}

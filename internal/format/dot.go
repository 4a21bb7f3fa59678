package format

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"collider/internal/graph"
)

// The dagitty language is a dialect of DOT, so one parser reads both. It is not
// a library's, because those forget the line of a statement, and expand groups
// and nesting without bound.
var dotSyntax = syntax{
	symbols:      []string{"<->", "<-@", "<-", "->", "--@", "--", "@->", "@-@", "@--"},
	inWord:       inBareName,
	lineComments: []string{"//", "#"},
	escapes:      map[rune]string{'"': `"`, '\\': `\`, '\n': ""},
	markup:       true,
}

// inBareName leaves out what a word processor makes of quotes and arrows.
func inBareName(r rune) bool {
	if r >= utf8.RuneSelf {
		return !unicode.IsSpace(r) && !strings.ContainsRune("“”„‘’→←↔–—\ufeff\u200b", r)
	}
	return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || r == '.'
}

// scope is a pair of braces, with the default attributes that hold inside it.
type scope struct {
	depth      int
	node, edge graph.Properties
}

type dotParser struct {
	*lexer
	drawn   *diagram
	dagitty bool
	// expanded counts what groups and defaults have multiplied.
	expanded  int
	subgraphs map[string][]int32
}

func readDOT(l *loader) error     { return l.readDiagram(false) }
func readDagitty(l *loader) error { return l.readDiagram(true) }

func (l *loader) readDiagram(dagitty bool) error {
	drawn, language := &diagram{loader: l}, dotSyntax
	if dagitty {
		language.blanks, language.markup = ";", false
	}
	err := l.lex(language, func(x *lexer) {
		p := &dotParser{lexer: x, drawn: drawn, dagitty: dagitty, subgraphs: map[string][]int32{}}
		if p.header() {
			p.block(scope{})
			return
		}
		for top := (scope{}); p.more(); {
			p.statement(&top)
		}
	})
	if err != nil {
		return err
	}
	return drawn.send()
}

// header reads up to the first brace, and reports whether the file has a header.
func (p *dotParser) header() bool {
	if head, _, err := p.head(); err != nil || p.dagitty && !diagramStart.MatchString(withoutComments(head)) {
		p.check(err)
		return false
	}
	p.accept("strict")
	switch kind := p.take(); {
	case kind.is("graph"):
		p.check(p.fail("the graph is undirected; %s, as in digraph { a -> b }", needsDirections))
	case kind.is("pdag"), kind.is("mag"), kind.is("pag"):
		p.check(p.fail("a %s is not supported; Collider reads a dag, with the edges -> and <->", strings.ToLower(kind.text)))
	case !kind.is("digraph") && !kind.is("dag"):
		p.check(p.fail(`expected "digraph" but found %s`, kind))
	}
	if p.next.isName() {
		p.identifier("the name of the graph")
	}
	return true
}

// block reads {...} and returns the nodes that it names.
func (p *dotParser) block(outer scope) (members []int32) {
	p.expect("{")
	inner, opened := outer, p.last.line
	inner.depth++
	p.check(p.checkNesting(inner.depth))
	distinct := 0
	for !p.accept("}") {
		if !p.more() {
			p.check(p.failAt(opened, `the "{" that opens here is never closed`))
			return nil
		}
		if members = append(members, p.statement(&inner)...); len(members) > 2*distinct+1024 {
			members = asSet(members)
			distinct = len(members)
		}
	}
	return asSet(members)
}

func asSet(nodes []int32) []int32 {
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

// statement returns the nodes that it names.
func (p *dotParser) statement(s *scope) []int32 {
	switch {
	case p.accept(";"), p.dagitty && s.depth > 0 && p.accept(","):
		return nil
	case !p.dagitty && p.accept("node"):
		p.expand(len(s.node))
		s.node = merged(s.node, p.attributes())
		return nil
	case !p.dagitty && p.accept("edge"):
		p.expand(len(s.edge))
		s.edge = merged(s.edge, p.attributes())
		return nil
	}
	first := p.operand(*s)
	if p.atArrow() {
		return p.chain(*s, first)
	}
	attributes := p.attributes()
	if len(first) > 1 && !p.expand(len(first)*len(attributes)) {
		return nil
	}
	for _, node := range first {
		for name, value := range attributes {
			if role, short := roleAliases[name]; short && p.dagitty && value == true {
				name = role
			}
			p.drawn.set(node, name, value)
		}
	}
	return first
}

// operand reads a node or a group. It also passes over what sets an attribute of
// the whole graph, which begins in the same way.
func (p *dotParser) operand(s scope) []int32 {
	if !p.dagitty && p.accept("subgraph") && p.next.isName() {
		name := p.identifier("the name of the subgraph")
		p.expand(len(p.subgraphs[name]))
		if p.next.is("{") {
			members := p.block(s)
			p.subgraphs[name] = asSet(append(members, p.subgraphs[name]...))
		}
		return slices.Clone(p.subgraphs[name])
	}
	if p.next.is("{") {
		return p.block(s)
	}
	followsArrow := isArrow(p.last)
	var nodes []int32
	for more := true; more; more = !p.dagitty && p.accept(",") {
		name := p.identifier("the name of a node")
		if !followsArrow && p.skipGraphAttribute() {
			return nodes
		}
		node, err := p.drawn.node(name, s.node)
		if p.check(err); p.err != nil {
			return nil
		}
		nodes = append(nodes, node)
		for !p.dagitty && p.accept(":") {
			p.identifier("the name of a port")
		}
	}
	return nodes
}

func (p *dotParser) skipGraphAttribute() bool {
	switch {
	case p.last.is("graph") && p.next.is("["):
		p.attributes()
	case p.accept("="):
		p.identifier("a value")
	default:
		return false
	}
	return true
}

// identifier reads a bare word, a number, or quoted strings with + between them.
func (p *dotParser) identifier(what string) string {
	var text strings.Builder
	if p.accept("-") {
		if !p.next.attached || !isNumber(p.next.text) {
			p.check(p.fail(`found a lone "-"; an edge is written ->`))
		}
		text.WriteByte('-')
	}
	text.WriteString(p.takeName(what))
	for p.last.kind == quoted && p.accept("+") {
		text.WriteString(p.takeName(what))
	}
	if p.last.kind == word && p.next.kind == symbol && p.next.attached && !isArrow(p.next) && !strings.Contains("{}[]=;,", p.next.text) &&
		(p.dagitty || p.next.text != ":") {
		name := text.String() + p.take().text
		if p.next.kind == word && p.next.attached {
			name += p.next.text
		}
		p.check(p.fail("a name with %s in it needs double quotes, as in %s", p.last, quote(name)))
	}
	return text.String()
}

package diagrams

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// The dagitty language is a dialect of DOT, so one parser reads both. It is not
// a library's, because those forget the line of a statement, and expand groups
// and nesting without bound.
var dotSyntax = codec.Syntax{
	Symbols:      []string{"<->", "<-@", "<-", "->", "--@", "--", "@->", "@-@", "@--"},
	InWord:       inBareName,
	LineComments: []string{"//", "#"},
	Escapes:      map[rune]string{'"': `"`, '\\': `\`, '\n': ""},
	Markup:       true,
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
	*codec.Lexer
	drawn   *diagram
	dagitty bool
	// expanded counts what groups and defaults have multiplied.
	expanded  int
	subgraphs map[string][]int32
}

func ReadDOT(l *codec.Loader) error     { return readDiagram(l, false) }
func ReadDagitty(l *codec.Loader) error { return readDiagram(l, true) }

func readDiagram(l *codec.Loader, dagitty bool) error {
	drawn, language := &diagram{Loader: l}, dotSyntax
	if dagitty {
		language.Blanks, language.Markup = ";", false
	}
	err := l.Lex(language, func(x *codec.Lexer) {
		p := &dotParser{Lexer: x, drawn: drawn, dagitty: dagitty, subgraphs: map[string][]int32{}}
		if p.header() {
			p.block(scope{})
			return
		}
		for top := (scope{}); p.More(); {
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
	if head, _, err := p.Head(); err != nil || p.dagitty && !DiagramStart.MatchString(codec.WithoutComments(head)) {
		p.Check(err)
		return false
	}
	p.Accept("strict")
	switch kind := p.Take(); {
	case kind.Is("graph"):
		p.Check(p.Fail("the graph is undirected; %s, as in digraph { a -> b }", codec.NeedsDirections))
	case kind.Is("pdag"), kind.Is("mag"), kind.Is("pag"):
		p.Check(p.Fail("a %s is not supported; Collider reads a dag, with the edges -> and <->", strings.ToLower(kind.Text)))
	case !kind.Is("digraph") && !kind.Is("dag"):
		p.Check(p.Fail(`expected "digraph" but found %s`, kind))
	}
	if p.Next.IsName() {
		p.identifier("the name of the graph")
	}
	return true
}

// block reads {...} and returns the nodes that it names.
func (p *dotParser) block(outer scope) (members []int32) {
	p.Expect("{")
	inner, opened := outer, p.Last.Line
	inner.depth++
	p.Check(p.CheckNesting(inner.depth))
	distinct := 0
	for !p.Accept("}") {
		if !p.More() {
			p.Check(p.FailAt(opened, `the "{" that opens here is never closed`))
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
	case p.Accept(";"), p.dagitty && s.depth > 0 && p.Accept(","):
		return nil
	case !p.dagitty && p.Accept("node"):
		p.expand(len(s.node))
		s.node = merged(s.node, p.attributes())
		return nil
	case !p.dagitty && p.Accept("edge"):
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
	if !p.dagitty && p.Accept("subgraph") && p.Next.IsName() {
		name := p.identifier("the name of the subgraph")
		p.expand(len(p.subgraphs[name]))
		if p.Next.Is("{") {
			members := p.block(s)
			p.subgraphs[name] = asSet(append(members, p.subgraphs[name]...))
		}
		return slices.Clone(p.subgraphs[name])
	}
	if p.Next.Is("{") {
		return p.block(s)
	}
	followsArrow := isArrow(p.Last)
	var nodes []int32
	for more := true; more; more = !p.dagitty && p.Accept(",") {
		name := p.identifier("the name of a node")
		if !followsArrow && p.skipGraphAttribute() {
			return nodes
		}
		node, err := p.drawn.node(name, s.node)
		if p.Check(err); p.Err != nil {
			return nil
		}
		nodes = append(nodes, node)
		for !p.dagitty && p.Accept(":") {
			p.identifier("the name of a port")
		}
	}
	return nodes
}

func (p *dotParser) skipGraphAttribute() bool {
	switch {
	case p.Last.Is("graph") && p.Next.Is("["):
		p.attributes()
	case p.Accept("="):
		p.identifier("a value")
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
			p.Check(p.Fail(`found a lone "-"; an edge is written ->`))
		}
		text.WriteByte('-')
	}
	text.WriteString(p.TakeName(what))
	for p.Last.Kind == codec.Quoted && p.Accept("+") {
		text.WriteString(p.TakeName(what))
	}
	if p.Last.Kind == codec.Word && p.Next.Kind == codec.Symbol && p.Next.Attached && !isArrow(p.Next) && !strings.Contains("{}[]=;,", p.Next.Text) &&
		(p.dagitty || p.Next.Text != ":") {
		name := text.String() + p.Take().Text
		if p.Next.Kind == codec.Word && p.Next.Attached {
			name += p.Next.Text
		}
		p.Check(p.Fail("a name with %s in it needs double quotes, as in %s", p.Last, codec.Quote(name)))
	}
	return text.String()
}

var DiagramStart = regexp.MustCompile(`(?i)^(strict\s+)?(digraph|graph|dag|pdag|mag|pag)\b` + codec.Gap + `(("(\\.|[^"\\])*"|[^\s{"<>=,;|\[]+)` + codec.Gap + `)?\{`)

var roleAliases = map[string]string{
	"e": graph.Exposure, "source": graph.Exposure,
	"o": graph.Outcome, "target": graph.Outcome,
	"a": graph.Adjusted,
	"l": graph.Latent, "u": graph.Latent, "unobserved": graph.Latent,
	"s": graph.Selected,
}

// merged returns the defaults with the attributes laid over them, and changes neither.
func merged(defaults, attributes graph.Properties) graph.Properties {
	if len(defaults) == 0 {
		return attributes
	}
	all := maps.Clone(defaults)
	maps.Copy(all, attributes)
	return all
}

// attributes reads any number of lists such as [latent, pos="1,2"].
func (p *dotParser) attributes() (attributes graph.Properties) {
	for p.Accept("[") {
		for p.Until("]") {
			if p.Accept(",") || p.Accept(";") {
				continue
			}
			name, err := p.SchemaName("property name", p.identifier(`an attribute or "]"`))
			p.Check(err)
			if attributes == nil {
				attributes = graph.Properties{}
			}
			if attributes[name] = true; p.Accept("=") {
				attributes[name] = p.value(name)
			}
		}
	}
	return attributes
}

// value keeps quoted text as text, but for the attributes whose type is known.
func (p *dotParser) value(name string) any {
	text := p.identifier("a value")
	bare := p.Last.Kind == codec.Word
	if flag, err := codec.ParseBoolean(text); err == nil && (slices.Contains(graph.Roles, name) || bare && !isNumber(text)) {
		return flag
	}
	if number, lossless := codec.LosslessNumber(text); lossless && bare {
		return number
	}
	if number, err := codec.ParseNumber(text); err == nil && slices.Contains([]string{"beta", "eps", "weight"}, name) {
		return number
	}
	return text
}

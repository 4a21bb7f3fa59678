package rules

import (
	"fmt"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/base/syntax"
)

// Limits bound the rules of one request.
type Limits struct {
	MaxRules    int `name:"max-rules" default:"10000" help:"Most rules in one request."`
	MaxElements int `name:"max-rule-elements" default:"100" help:"Most nodes, edges, constraints and functions in one rule."`
}

// Parse reads one or more rules, in time linear in the text. A rule with no name
// is called rule_N after its position. An error has the line and the column.
//
//	rule    = ["RULE" name] "FOR" pattern "REQUIRE" (pattern | constraints | "true" | "false") [";"]
//	pattern = path {"," path} ["WHERE" constraints]
//	path    = node {edge node}
func Parse(text string, limits Limits) ([]Rule, error) {
	p := parser{Reader: syntax.NewReader(syntax.Language{Code: fault.InvalidRule, Comments: true}, text), limits: limits}
	var rules []Rule
	lineOfName := map[string]int{}
	for len(rules) == 0 || p.Peek().Kind != syntax.End {
		if len(rules) == limits.MaxRules {
			return nil, fault.Limit("--max-rules", "there are more than %d rules; send them in several requests", limits.MaxRules)
		}
		start := p.Peek()
		p.parseRule(len(rules) + 1)
		if p.elements > limits.MaxElements {
			return nil, fault.Limit("--max-rule-elements", "rule %q has more than %d nodes, edges, constraints and functions",
				p.rule.Name, limits.MaxElements).At("", start.Line, start.Column)
		}
		if line, taken := lineOfName[p.rule.Name]; taken {
			p.Fail(start, "the rule on line %d is also called %q; give each rule its own name", line, p.rule.Name)
		}
		lineOfName[p.rule.Name] = start.Line
		rules = append(rules, p.rule)
	}
	if err := p.Err(); err != nil {
		return nil, err
	}
	return rules, nil
}

// parser reads by recursive descent. Its methods return no error, because the Reader
// keeps the first one.
type parser struct {
	*syntax.Reader
	limits Limits
	// rule is the one being read, and elements its size so far.
	rule     Rule
	elements int
}

// peekSecond returns the token after the next one, and reads neither.
func (p *parser) peekSecond() syntax.Token {
	ahead := *p.Reader
	ahead.Next()
	return ahead.Peek()
}

// countElement stops the reading of a rule that has grown past its limit. Parse then
// reports the limit in place of this error.
func (p *parser) countElement() {
	p.elements++
	if p.elements > p.limits.MaxElements {
		p.Fail(p.Peek(), "the rule is too large")
	}
}

func (p *parser) parseRule(position int) {
	p.rule, p.elements = Rule{Name: fmt.Sprintf("rule_%d", position)}, 0
	if p.Accept("RULE") {
		p.rule.Name = p.Name("the rule's name").Text
	} else if !p.Peek().Is("FOR") {
		p.Expected(`"RULE" or "FOR"`)
	}
	p.Expect("FOR")
	p.parsePattern(&p.rule.Source)
	if !p.Accept("REQUIRE") {
		p.Expected(continuations(p.rule.Source) + ` or "REQUIRE"`)
	}
	p.parseTarget()
	if next := p.Peek(); !p.Accept(";") && next.Kind != syntax.End && !next.Is("RULE") && !next.Is("FOR") {
		p.Expected(continuations(p.rule.Target) + ` or ";"`)
	}
}

// continuations lists, for an error, the tokens that could have followed a pattern.
func continuations(pattern Pattern) string {
	switch {
	case len(pattern.Where) > 0:
		return `"AND"`
	case len(pattern.Nodes) > 0:
		return `an edge, ",", "WHERE"`
	default:
		return `"RULE"`
	}
}

func (p *parser) parseTarget() {
	switch next := p.Peek(); {
	case next.Is("("):
		p.parsePattern(&p.rule.Target)
	case isBoolean(next) && opOf(p.peekSecond()) == "":
		p.rule.Denial = p.Next().Is("false")
	default:
		p.rule.Target.Where = p.parseConstraints()
	}
}

func (p *parser) parsePattern(pattern *Pattern) {
	for more := true; more; more = p.Accept(",") {
		for last := p.parseNode(pattern); p.Peek().Is("-") || p.Peek().Is("<"); {
			last = p.parseStep(pattern, last)
		}
	}
	if p.Accept("WHERE") {
		pattern.Where = p.parseConstraints()
	}
}

// parseNode reads a node and returns its position in the pattern.
func (p *parser) parseNode(pattern *Pattern) int {
	if !p.Accept("(") {
		p.Expected("a node such as (p:Person)")
	}
	var variable syntax.Token
	if p.Peek().IsName() {
		variable = p.Next()
	}
	if p.isEdge(variable.Text) {
		p.Fail(variable, "%s is an edge, so it cannot be a node too", variable)
	}
	position := pattern.NodeIndex(variable.Text)
	if position < 0 {
		p.countElement()
		position = len(pattern.Nodes)
		pattern.Nodes = append(pattern.Nodes, Node{Var: variable.Text})
	}
	node := &pattern.Nodes[position]
	for p.Accept(":") {
		if label := p.Name("a label").Text; !slices.Contains(node.Labels, label) {
			node.Labels = append(node.Labels, label)
		}
		// The first label is counted with its node.
		if len(node.Labels) > 1 {
			p.countElement()
		}
	}
	p.closeElement(")")
	return position
}

// parseStep reads an edge and the node after it, whose position it returns.
func (p *parser) parseStep(pattern *Pattern, previous int) int {
	p.countElement()
	start := p.Peek()
	backward := p.Accept("<")
	p.Expect("-")
	// The edge is added before the next node is read, so that the node cannot take its name.
	pattern.Edges = append(pattern.Edges, p.parseEdge())
	p.Expect("-")
	if p.Accept(">") == backward {
		p.Fail(start, "an edge needs one direction: write -[...]-> or <-[...]-")
	}
	next := p.parseNode(pattern)
	edge := &pattern.Edges[len(pattern.Edges)-1]
	edge.From, edge.To = previous, next
	if backward {
		edge.From, edge.To = next, previous
	}
	return next
}

func (p *parser) parseEdge() (edge Edge) {
	if !p.Accept("[") {
		return edge
	}
	if p.Peek().IsName() {
		variable := p.Next()
		if p.isNode(variable.Text) || p.isEdge(variable.Text) {
			p.Fail(variable, "%s is in use already; give this edge another name", variable)
		}
		edge.Var = variable.Text
	}
	if p.Accept(":") {
		edge.Type = p.Name("an edge type").Text
	}
	p.closeElement("]")
	return edge
}

// closeElement reads the bracket that ends a node or an edge. Where Cypher would allow
// more than a rule does, it says what to write instead.
func (p *parser) closeElement(bracket string) {
	switch next := p.Peek(); {
	case next.Is("{"):
		p.Fail(next, `a pattern holds no properties; put them after it, as in WHERE p.name = "Ada"`)
	case next.Is("*"):
		p.Fail(next, "an edge of a rule is one step; write each step out")
	case next.Is("|"):
		p.Fail(next, "a pattern has no alternatives; write one rule for each")
	}
	p.Expect(bracket)
}

func (p *parser) isNode(variable string) bool {
	return p.rule.Source.NodeIndex(variable) >= 0 || p.rule.Target.NodeIndex(variable) >= 0
}

func (p *parser) isEdge(variable string) bool {
	return p.rule.Source.EdgeIndex(variable) >= 0 || p.rule.Target.EdgeIndex(variable) >= 0
}

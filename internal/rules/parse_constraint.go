package rules

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"collider/internal/base/suggest"
	"collider/internal/base/syntax"
	"collider/internal/graph"
	"collider/internal/rules/distance"
)

// temporalKinds are the kinds that a constant such as date("2024-05-01") can have.
var temporalKinds = []graph.Kind{graph.Date, graph.DateTime, graph.LocalDateTime, graph.Time, graph.LocalTime}

// term is one side of a comparison: an operand, or a distance between two.
type term struct {
	start    syntax.Token
	distance string
	operands [2]Operand
}

func (p *parser) parseConstraints() (constraints []Constraint) {
	for more := true; more; more = p.Accept("AND") {
		p.countElement()
		constraints = append(constraints, p.parseConstraint())
	}
	if next := p.Peek(); next.Is("OR") {
		p.Fail(next, "constraints are joined by AND only; for alternatives in a source, write one rule for each")
	}
	return constraints
}

func (p *parser) parseConstraint() Constraint {
	left := p.parseTerm()
	op := opOf(p.Peek())
	if op == "" {
		p.Expected("a comparison (=, <>, <, <=, > or >=)")
	}
	at := p.Next()
	right := p.parseTerm()
	switch {
	case left.distance != "":
		return p.distanceConstraint(left, op, right)
	case right.distance != "":
		return p.distanceConstraint(right, op.Mirror(), left)
	}
	constraint := Constraint{Left: left.operands[0], Op: op, Right: right.operands[0]}
	p.checkIdentity(constraint, at)
	return constraint
}

// opOf returns "" for a token that is no comparison.
func opOf(token syntax.Token) Op {
	if token.Is("!=") {
		return NotEqual
	}
	if i := slices.IndexFunc(Ops, func(op Op) bool { return token.Is(string(op)) }); i >= 0 {
		return Ops[i]
	}
	return ""
}

// distanceConstraint builds the comparison of a distance with its threshold.
func (p *parser) distanceConstraint(measured term, op Op, limit term) Constraint {
	threshold, isNumber := distance.Number(limit.operands[0].Value)
	if !isNumber || limit.distance != "" || len(limit.operands[0].Functions) > 0 {
		p.Fail(limit.start, "expected a number to compare the distance with, but found %s", limit.start)
	}
	return Constraint{Left: measured.operands[0], Right: measured.operands[1], Op: op, Distance: measured.distance, Threshold: threshold}
}

// checkIdentity allows a variable itself only in x = y and x <> y.
func (p *parser) checkIdentity(c Constraint, at syntax.Token) {
	switch {
	case !c.Left.IsVariable() && !c.Right.IsVariable():
	case !c.Left.IsVariable() || !c.Right.IsVariable():
		p.Fail(at, "a variable can be compared only with another variable; name one of its properties, as in x.name")
	case c.Op != Equal && c.Op != NotEqual:
		p.Fail(at, "two variables can be compared only with = or <>")
	case p.isNode(c.Left.Var) != p.isNode(c.Right.Var):
		p.Fail(at, "a node cannot be compared with an edge")
	}
}

func (p *parser) parseTerm() term {
	t := term{start: p.Peek()}
	name := strings.ToLower(t.start.Text)
	if t.start.Kind != syntax.Word || distance.Measures[name] == nil || !p.peekSecond().Is("(") {
		t.operands[0] = p.parseOperand()
		return t
	}
	p.Next()
	p.Expect("(")
	t.distance = name
	t.operands[0] = p.parseArgument()
	p.Expect(",")
	t.operands[1] = p.parseArgument()
	p.Expect(")")
	return t
}

func (p *parser) parseArgument() Operand {
	start := p.Peek()
	operand := p.parseOperand()
	if operand.IsVariable() {
		p.Fail(start, "expected a property or a constant, but found the variable %s", start)
	}
	return operand
}

func (p *parser) parseOperand() Operand {
	if p.Peek().Is("[") {
		return Constant(p.parseList())
	}
	if next := p.Peek(); !next.IsName() || isBoolean(next) || (isTemporal(next) && p.peekSecond().Is("(")) {
		return Constant(p.parseScalar())
	}
	name := p.Next()
	if p.Accept("(") {
		return p.parseCall(name)
	}
	p.checkVariable(name)
	if p.Accept(".") {
		return Property(name.Text, p.Name("a property name").Text)
	}
	return Variable(name.Text)
}

// parseCall reads the argument of a function, after its name and the opening bracket.
func (p *parser) parseCall(name syntax.Token) Operand {
	p.countElement()
	function := strings.ToLower(name.Text)
	if distance.Measures[function] != nil {
		p.Fail(name, "a distance can be compared only with a number")
	} else if functions[function] == nil {
		known := slices.Concat(slices.Sorted(maps.Keys(distance.Measures)), slices.Sorted(maps.Keys(functions)))
		p.Fail(name, "there is no function %s among %s%s", name, strings.Join(known, ", "),
			suggest.Hint(suggest.Nearest(function, slices.Values(known))))
	}
	operand := p.parseArgument()
	p.Expect(")")
	operand.Functions = append(operand.Functions, function)
	return operand
}

func (p *parser) checkVariable(name syntax.Token) {
	switch {
	case p.isNode(name.Text) || p.isEdge(name.Text):
	case name.Is("null"):
		p.Fail(name, "a rule has no null; to require that a property is present, write x.name = x.name")
	case name.Is("NOT"):
		p.Fail(name, "a rule has no NOT; use the opposite comparison, or forbid a pattern with REQUIRE false")
	default:
		known := slices.Concat(p.rule.Source.Variables(), p.rule.Target.Variables())
		p.Fail(name, "the pattern has no variable %s (a string needs quotes)%s", name,
			suggest.Hint(suggest.Nearest(name.Text, slices.Values(known))))
	}
}

func (p *parser) parseList() []any {
	p.Expect("[")
	items := []any{}
	for more := !p.Peek().Is("]"); more; more = p.Accept(",") {
		start := p.Peek()
		items = append(items, p.parseScalar())
		if kindOf(items[0]) != kindOf(items[len(items)-1]) {
			p.Fail(start, "the items of a list must be of one kind, as in a property")
		}
	}
	p.Expect("]")
	return items
}

func (p *parser) parseScalar() any {
	switch next := p.Peek(); {
	case next.Kind == syntax.String:
		return p.Next().Text
	case isBoolean(next):
		return p.Next().Is("true")
	case isTemporal(next):
		return p.parseTemporal()
	case next.Kind == syntax.Number, next.Is("-"):
		return p.parseNumber()
	}
	p.Expected("a property such as x.name, or a constant")
	return nil
}

func isBoolean(token syntax.Token) bool {
	return token.Is("true") || token.Is("false")
}

func isTemporal(token syntax.Token) bool {
	return token.Kind == syntax.Word && slices.Contains(temporalKinds, graph.Kind(strings.ToLower(token.Text)))
}

func (p *parser) parseTemporal() graph.Tagged {
	kind := graph.Kind(strings.ToLower(p.Next().Text))
	p.Expect("(")
	if p.Peek().Kind != syntax.String {
		p.Expected("a string in ISO 8601 form")
	}
	text := p.Next()
	value, err := graph.ParseTagged(kind, text.Text)
	if err != nil {
		p.Fail(text, "%v", err)
	}
	p.Expect(")")
	return value
}

func (p *parser) parseNumber() any {
	sign := ""
	if p.Accept("-") {
		sign = "-"
	}
	if p.Peek().Kind != syntax.Number {
		p.Expected("a number")
	}
	digits := p.Next()
	var number any
	var err error
	if strings.ContainsAny(digits.Text, ".eE") {
		number, err = strconv.ParseFloat(sign+digits.Text, 64)
	} else {
		number, err = strconv.ParseInt(sign+digits.Text, 10, 64)
	}
	if err != nil {
		p.Fail(digits, "the number %s does not fit in 64 bits", digits)
	}
	return number
}

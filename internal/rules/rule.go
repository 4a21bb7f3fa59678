// Package rules is the language of graph generating dependencies (Shimomura,
// Fletcher and Yakovets, "GGDs: Graph Generating Dependencies", CIKM 2020): its
// syntax tree, its parser, its printer and the meaning of a constraint. Start at
// Rule, and then read Parse and Constraint.Holds.
//
// The algorithms on rules are in the folders below this one:
//
//   - distance has the distances that a constraint can name, and their filters.
//   - join matches the disconnected parts of a pattern against each other.
//   - chase is repair: it adds to a graph what violated rules require.
//   - mining is discovery: it finds the rules that hold in a graph.
//   - ruletest has a brute-force evaluator and random rules, for tests.
//
// Validation runs mostly in Neo4j, so it is in service/rules and cypher/compile.
package rules

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"collider/internal/base/fault"
)

// Rule says that every match of Source extends to a match of Target. A variable
// that is in both stands for the same node in both.
type Rule struct {
	Name           string
	Source, Target Pattern
	// Denial is REQUIRE false: every match is a violation. Target is then empty.
	Denial bool
}

// Pattern is a small graph and the constraints that its matches must meet. It is
// matched homomorphically, so two variables may have the same node or edge. A target
// may have constraints alone.
type Pattern struct {
	// Nodes holds each variable once. A target repeats the nodes of the source that
	// its paths use, with only the labels that it adds to them.
	Nodes []Node
	Edges []Edge
	Where []Constraint
}

// Node matches any node that has all its labels. Var is empty for an anonymous
// node. A rule's text can mention such a node only once, so code that builds a
// pattern for printing should name every node that has more than one edge.
type Node struct {
	Var    string
	Labels []string
}

// Edge matches a directed edge. From and To are positions in the Nodes of its
// own pattern. An empty Var is anonymous, and an empty Type matches any.
type Edge struct {
	Var, Type string
	From, To  int
}

// Op is a comparison, spelled as in a rule and in Cypher.
type Op string

// The comparisons.
const (
	Equal          Op = "="
	NotEqual       Op = "<>"
	Less           Op = "<"
	LessOrEqual    Op = "<="
	Greater        Op = ">"
	GreaterOrEqual Op = ">="
)

// Ops lists the comparisons.
var Ops = []Op{Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual}

// Constraint is `Left Op Right` or, where Distance names one,
// `Distance(Left, Right) Op Threshold`.
type Constraint struct {
	Left, Right Operand
	Op          Op
	Distance    string
	Threshold   float64
}

// Operand is a property (Var and Property), a constant (Value, of a type that
// graph.Properties allows), or the node or edge itself (Var alone).
type Operand struct {
	Var, Property string
	Value         any
	// Functions wrap a property or a constant, innermost first.
	Functions []string
}

// Property returns the operand `variable.name`.
func Property(variable, name string) Operand {
	return Operand{Var: variable, Property: name}
}

// Constant returns a constant operand.
func Constant(value any) Operand {
	return Operand{Value: value}
}

// Variable returns the operand that stands for a node or an edge itself.
func Variable(name string) Operand {
	return Operand{Var: name}
}

// Equality returns the constraint `left = right`.
func Equality(left, right Operand) Constraint {
	return Constraint{Left: left, Op: Equal, Right: right}
}

// IsVariable reports whether the operand is a node or an edge itself.
func (o Operand) IsVariable() bool {
	return o.Var != "" && o.Property == ""
}

// mirrors holds the comparisons that are not symmetric.
var mirrors = map[Op]Op{Less: Greater, LessOrEqual: GreaterOrEqual, Greater: Less, GreaterOrEqual: LessOrEqual}

// Mirror returns the comparison that holds when the operands change places.
func (op Op) Mirror() Op {
	return cmp.Or(mirrors[op], op)
}

// NodeIndex returns the position of the node with this name, or -1.
func (p Pattern) NodeIndex(variable string) int {
	return slices.IndexFunc(p.Nodes, func(n Node) bool { return variable != "" && n.Var == variable })
}

// EdgeIndex returns the position of the edge with this name, or -1.
func (p Pattern) EdgeIndex(variable string) int {
	return slices.IndexFunc(p.Edges, func(e Edge) bool { return variable != "" && e.Var == variable })
}

// Variables returns the names of the nodes, and then those of the edges.
func (p Pattern) Variables() []string {
	var names []string
	for _, node := range p.Nodes {
		names = append(names, node.Var)
	}
	for _, edge := range p.Edges {
		names = append(names, edge.Var)
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// Named returns the rule with a name for each anonymous node and edge: _1, _2
// and so on, nodes first. It skips names that are in use, and leaves r as it is.
func (r Rule) Named() Rule {
	taken, last := slices.Concat(r.Source.Variables(), r.Target.Variables()), 0
	name := func(variable *string) {
		for *variable == "" {
			last++
			if candidate := fmt.Sprint("_", last); !slices.Contains(taken, candidate) {
				*variable = candidate
			}
		}
	}
	for _, p := range []*Pattern{&r.Source, &r.Target} {
		p.Nodes = slices.Clone(p.Nodes)
		for i := range p.Nodes {
			name(&p.Nodes[i].Var)
		}
	}
	for _, p := range []*Pattern{&r.Source, &r.Target} {
		p.Edges = slices.Clone(p.Edges)
		for i := range p.Edges {
			name(&p.Edges[i].Var)
		}
	}
	return r
}

// WithRuleName puts the rule's name into an error that reports an exceeded limit. It
// returns any other error as it is.
func WithRuleName(r Rule, err error) error {
	if refusal, ok := errors.AsType[*fault.Error](err); ok && refusal.Code == fault.LimitExceeded {
		refusal.Detail = fmt.Sprintf("rule %q: %s", r.Name, refusal.Detail)
	}
	return err
}

package rules

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"collider/internal/base/lists"
	"collider/internal/base/syntax"
	"collider/internal/graph"
)

// String spells the rule on three lines, so that Parse gives the same rule.
func (r Rule) String() string {
	target := r.Target.String()
	if target == "" {
		target = strconv.FormatBool(!r.Denial)
	}
	text := fmt.Sprintf("FOR %s\nREQUIRE %s;", r.Source, target)
	if r.Name == "" {
		return text
	}
	return "RULE " + syntax.QuoteName(r.Name) + "\n" + text
}

// String spells the paths and then the constraints. It keeps the order of the
// nodes and of the edges, so a pattern reads best when its nodes are numbered
// in the order in which its edges reach them.
func (p Pattern) String() string {
	paths := pathWriter{pattern: p, last: -1}
	for i := range p.Edges {
		paths.edge(i)
	}
	for paths.written < len(p.Nodes) {
		paths.start(paths.written)
	}
	if len(p.Nodes) > 0 && len(p.Where) > 0 {
		paths.WriteString(" WHERE ")
	}
	return paths.String() + joinTexts(p.Where, " AND ", Constraint.String)
}

// pathWriter chains edges into paths. The parser numbers nodes as they appear, so the
// writer must introduce them in the order of their numbers.
type pathWriter struct {
	strings.Builder
	pattern Pattern
	// The nodes before `written` have appeared, and the current path ends at `last`.
	written, last int
}

// edge continues the current path if it can, and otherwise starts a new one.
func (w *pathWriter) edge(position int) {
	edge := w.pattern.Edges[position]
	low, high := min(edge.From, edge.To), max(edge.From, edge.To)
	// A node that must appear before this edge's ends gets a path of its own.
	for high > w.written && (low != w.written || high != low+1) {
		w.start(w.written)
	}
	if low == w.written {
		w.start(low)
	} else if !edge.touches(w.last) {
		w.start(w.firstEnd(position))
	}
	inside := variableText(edge.Var)
	if edge.Type != "" {
		inside += ":" + syntax.QuoteName(edge.Type)
	}
	if edge.From == w.last {
		w.WriteString("-[" + inside + "]->")
		w.node(edge.To)
	} else {
		w.WriteString("<-[" + inside + "]-")
		w.node(edge.From)
	}
}

// firstEnd picks the end of an edge at which to start a path, so that the next edge
// can go on from the other end. It does not turn the edge round to start at an
// anonymous node, which cannot be mentioned a second time.
func (w *pathWriter) firstEnd(position int) int {
	edges := w.pattern.Edges
	edge := edges[position]
	if position+1 < len(edges) && edges[position+1].touches(edge.From) && w.pattern.Nodes[edge.To].Var != "" {
		return edge.To
	}
	return edge.From
}

func (w *pathWriter) start(node int) {
	if w.Len() > 0 {
		w.WriteString(", ")
	}
	w.node(node)
}

// node writes the labels only where a node first appears.
func (w *pathWriter) node(position int) {
	node := w.pattern.Nodes[position]
	w.WriteString("(" + variableText(node.Var))
	if position == w.written {
		w.written++
		for _, label := range node.Labels {
			w.WriteString(":" + syntax.QuoteName(label))
		}
	}
	w.WriteString(")")
	w.last = position
}

func (e Edge) touches(node int) bool {
	return e.From == node || e.To == node
}

// String spells the constraint as a rule does.
func (c Constraint) String() string {
	if c.Distance == "" {
		return fmt.Sprintf("%s %s %s", c.Left, c.Op, c.Right)
	}
	threshold := strings.TrimSuffix(constantText(c.Threshold), ".0")
	return fmt.Sprintf("%s(%s, %s) %s %s", c.Distance, c.Left, c.Right, c.Op, threshold)
}

// String spells the operand as a rule does.
func (o Operand) String() string {
	text := variableText(o.Var)
	if o.Var == "" {
		text = constantText(o.Value)
	} else if o.Property != "" {
		text += "." + syntax.QuoteName(o.Property)
	}
	for _, function := range o.Functions {
		text = function + "(" + text + ")"
	}
	return text
}

// variableText puts backticks round a variable that would be read as true or false.
func variableText(name string) string {
	if isBoolean(syntax.Token{Kind: syntax.Word, Text: name}) {
		return syntax.Backtick(name)
	}
	return syntax.QuoteName(name)
}

// IsConstant reports whether a rule can spell this value. It cannot spell NaN,
// an infinity, a duration, a point or bytes.
func IsConstant(value any) bool {
	switch value := value.(type) {
	case float64:
		return !math.IsNaN(value) && !math.IsInf(value, 0)
	case graph.Tagged:
		_, temporal := value.Time()
		return temporal
	case []any:
		return !slices.ContainsFunc(value, func(item any) bool { return !IsConstant(item) })
	default:
		return value != nil
	}
}

// constantText gives a float a point or an exponent, so that it is not read back as
// an integer.
func constantText(value any) string {
	switch value := value.(type) {
	case string:
		return syntax.QuoteString(value)
	case float64:
		text := strconv.FormatFloat(value, 'g', -1, 64)
		if size := math.Abs(value); size >= 1 && size < 1e15 {
			text = strconv.FormatFloat(value, 'f', -1, 64)
		}
		if !strings.ContainsAny(text, ".e") {
			text += ".0"
		}
		return text
	case graph.Tagged:
		return fmt.Sprintf("%s(%s)", value.Kind, syntax.QuoteString(value.Text))
	case []any:
		return "[" + joinTexts(value, ", ", constantText) + "]"
	default:
		return fmt.Sprint(value)
	}
}

func joinTexts[T any](items []T, separator string, spell func(T) string) string {
	return strings.Join(lists.Map(items, spell), separator)
}

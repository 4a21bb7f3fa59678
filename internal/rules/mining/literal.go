package mining

import "cmp"

const (
	// constant is the variable of a term that is a value. Its property is then the
	// value's number. It is above every true variable, so a constant is on a literal's right.
	constant = 1 << 30
	// itself is the property of a term that is the node itself, as in x = y.
	itself = -1
)

// term is a property of a variable, a variable itself, or a constant.
type term struct{ variable, property int32 }

// literal equates two terms, of which the lesser is on the left.
type literal struct{ left, right term }

func equate(a, b term) literal {
	if cmp.Or(cmp.Compare(a.variable, b.variable), cmp.Compare(a.property, b.property)) > 0 {
		a, b = b, a
	}
	return literal{a, b}
}

func identity(v, w int32) literal { return equate(term{v, itself}, term{w, itself}) }

func (l literal) isIdentity() bool { return l.left.property == itself }

func (l literal) isConstant() bool { return l.right.variable == constant }

// comparesOneProperty reports whether the literal is x.A = y.A, which x = y makes true.
func (l literal) comparesOneProperty() bool {
	return !l.isIdentity() && !l.isConstant() && l.left.property == l.right.property
}

// reads reports whether the literal reads a term that is not a constant.
func (l literal) reads(t term) bool { return t.variable != constant && (l.left == t || l.right == t) }

// variables returns the literal's two variables, or its one twice.
func (l literal) variables() [2]int32 {
	if l.isConstant() {
		return [2]int32{l.left.variable, l.left.variable}
	}
	return [2]int32{l.left.variable, l.right.variable}
}

// renumbered gives each variable the number that a list has for it.
func (l literal) renumbered(numbers []int32) literal {
	l.left.variable = numbers[l.left.variable]
	if !l.isConstant() {
		l.right.variable = numbers[l.right.variable]
	}
	return equate(l.left, l.right)
}

func renumberAll(literals []literal, numbers []int32) []literal {
	renumbered := make([]literal, len(literals))
	for i, l := range literals {
		renumbered[i] = l.renumbered(numbers)
	}
	return renumbered
}

// compiledLiteral is a literal with its columns at hand. One about a constant has no right column.
type compiledLiteral struct {
	left, right                        []int32
	leftVariable, rightVariable, value int32
}

// compileAll takes the label of each variable.
func compileAll(literals []literal, labels []*label) []compiledLiteral {
	columnOf := func(t term) []int32 {
		switch {
		case t.variable == constant:
			return nil
		case t.property == itself:
			return labels[t.variable].nodes
		}
		return labels[t.variable].column(t.property).values
	}
	compiled := make([]compiledLiteral, len(literals))
	for i, l := range literals {
		compiled[i] = compiledLiteral{columnOf(l.left), columnOf(l.right), l.left.variable, l.right.variable, l.right.property}
	}
	return compiled
}

// holds takes a match as the position of each variable's node in its label.
func (l *compiledLiteral) holds(match []int32) bool {
	left := l.left[match[l.leftVariable]]
	if l.right == nil {
		return left == l.value
	}
	return left == l.right[match[l.rightVariable]] && left != missing
}

// appendOutcomes appends one bit for each literal: whether the match meets it.
func appendOutcomes(key []byte, literals []compiledLiteral, match []int32) []byte {
	for i := range literals {
		if i%8 == 0 {
			key = append(key, 0)
		}
		if literals[i].holds(match) {
			key[len(key)-1] |= 1 << (i % 8)
		}
	}
	return key
}

// listLiterals gives a pattern its literals: identities, then the others between
// two variables, then those about one.
func (m *miner) listLiterals(mp *minedPattern) {
	labels := m.labelsIn(mp.pattern)
	var between []literal
	for w := range mp.size() {
		for v := range w {
			if labels[v].overlaps(labels[w]) {
				mp.literals = append(mp.literals, identity(v, w))
			}
			for _, pair := range m.comparableColumns(labels[v], labels[w]) {
				between = append(between, equate(term{v, pair[0]}, term{w, pair[1]}))
			}
		}
	}
	mp.identities, mp.firstUnary = len(mp.literals), len(mp.literals)
	if mp.identitiesOnly {
		return
	}
	mp.literals = append(mp.literals, between...)
	mp.firstUnary = len(mp.literals)
	for v, l := range labels {
		mp.literals = append(mp.literals, renumberAll(l.unary, []int32{int32(v)})...)
	}
}

// comparableColumns lists the pairs of properties to equate between two labels.
func (m *miner) comparableColumns(left, right *label) (pairs [][2]int32) {
	if known, ok := m.columnPairs.Load([2]*label{left, right}); ok {
		return known.([][2]int32)
	}
	for _, a := range left.columns {
		for _, b := range right.columns {
			if m.comparable(a, b) {
				pairs = append(pairs, [2]int32{a.property, b.property})
			}
		}
	}
	m.columnPairs.Store([2]*label{left, right}, pairs)
	return pairs
}

func (x *index) labelsIn(p pattern) []*label {
	labels := make([]*label, len(p.labels))
	for v, number := range p.labels {
		labels[v] = x.labels[number]
	}
	return labels
}

package mining

import "cmp"

const (
	// constant is the variable of a term whose property is the number of a value.
	constant = 1 << 30
	// itself is the property of a term that stands for the node.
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

// isMirror reports whether the literal is x.A = y.A, which x = y makes true.
func (l literal) isMirror() bool {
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
	if l.left.variable = numbers[l.left.variable]; !l.isConstant() {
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

// test is a literal made ready to evaluate. With no right column it compares with value.
type test struct {
	left, right []int32
	v, w, value int32
}

func compile(l literal, labels []*label) test {
	cells := func(t term) []int32 {
		if t.property == itself {
			return labels[t.variable].nodes
		}
		return labels[t.variable].column(t.property).values
	}
	if l.isConstant() {
		return test{left: cells(l.left), v: l.left.variable, value: l.right.property}
	}
	return test{left: cells(l.left), right: cells(l.right), v: l.left.variable, w: l.right.variable}
}

// holds takes a match as the position of each variable's node in its label.
func (t *test) holds(match []int32) bool {
	left := t.left[match[t.v]]
	if t.right == nil {
		return left == t.value
	}
	return left == t.right[match[t.w]] && left != missing
}

// appendOutcomes appends one bit for each test.
func appendOutcomes(key []byte, tests []test, match []int32) []byte {
	for i := range tests {
		if i%8 == 0 {
			key = append(key, 0)
		}
		if tests[i].holds(match) {
			key[len(key)-1] |= 1 << (i % 8)
		}
	}
	return key
}

// listLiterals gives a scope its literals: identities, then the others between
// two variables, then those about one.
func (m *miner) listLiterals(s *scope) {
	labels := m.labelsIn(s.pattern)
	var between []literal
	for w := range s.size() {
		for v := range w {
			if labels[v].overlaps(labels[w]) {
				s.literals = append(s.literals, identity(v, w))
			}
			for _, pair := range m.comparableColumns(labels[v], labels[w]) {
				between = append(between, equate(term{v, pair[0]}, term{w, pair[1]}))
			}
		}
	}
	if s.identities, s.binary = len(s.literals), len(s.literals); s.identitiesOnly {
		return
	}
	s.literals = append(s.literals, between...)
	s.binary = len(s.literals)
	for v, l := range labels {
		s.literals = append(s.literals, renumberAll(l.own, []int32{int32(v)})...)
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

package mining

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"collider/internal/rules"
)

// speller writes one pattern, and rules on it, in the rule language.
type speller struct {
	*index
	// pattern is renumbered so that it reads as a path where it is one; numbers gives the new numbers.
	pattern
	numbers   []int32
	variables []string
}

func (x *index) speller(p pattern) speller {
	s := speller{index: x, numbers: []int32{0, 1}[:min(len(p.labels), 2)]}
	if len(p.edges) > 0 {
		// Start at a leaf, and where possible at one that an arrow leaves.
		start, least := int32(0), 0
		for v := range p.size() {
			cost := 2 * p.degree(v)
			if !slices.ContainsFunc(p.edges, func(e edge) bool { return e.from == v }) {
				cost++
			}
			if v == 0 || cost < least {
				start, least = v, cost
			}
		}
		s.numbers = positions(p.walk(start), p.size())
	}
	s.pattern = p.renumbered(s.numbers, p.size())
	slices.SortStableFunc(s.pattern.edges, func(a, b edge) int { return cmp.Compare(max(a.from, a.to), max(b.from, b.to)) })

	taken, uses := names{}, map[string]int{}
	for _, l := range x.labelsIn(s.pattern) {
		uses[variableFor(l.name)]++
	}
	numbered := map[string]int{}
	for _, l := range x.labelsIn(s.pattern) {
		name := variableFor(l.name)
		if numbered[name]++; uses[name] > 1 {
			if unicode.IsDigit(rune(name[len(name)-1])) {
				name += "_"
			}
			name += strconv.Itoa(numbered[name])
		}
		s.variables = append(s.variables, taken.claim(name))
	}
	return s
}

func (s speller) source() rules.Pattern {
	var p rules.Pattern
	for v, l := range s.labelsIn(s.pattern) {
		p.Nodes = append(p.Nodes, nodeOf(s.variables[v], l.name))
	}
	for _, e := range s.pattern.edges {
		p.Edges = append(p.Edges, rules.Edge{Type: s.types[e.kind], From: int(e.from), To: int(e.to)})
	}
	return p
}

func nodeOf(variable, label string) rules.Node {
	if label == "" {
		return rules.Node{Var: variable}
	}
	return rules.Node{Var: variable, Labels: []string{label}}
}

// rule spells a dependency. Matches in the language are homomorphic, so an
// injective rule says which variables differ.
func (s speller) rule(d *dependency, injective bool) rules.Rule {
	premises, conclusion := renumberAll(d.premises, s.numbers), d.conclusion.renumbered(s.numbers)
	slices.SortStableFunc(premises, func(a, b literal) int { return cmp.Compare(a.left.variable, b.left.variable) })
	r := rules.Rule{Name: s.name(premises, conclusion), Source: s.source(), Target: rules.Pattern{Where: []rules.Constraint{s.constraint(conclusion)}}}
	for _, l := range premises {
		r.Source.Where = append(r.Source.Where, s.constraint(l))
	}
	labels := s.labelsIn(s.pattern)
	for w := range s.size() {
		for v := range w {
			if injective && labels[v].overlaps(labels[w]) && identity(v, w) != conclusion {
				distinct := s.constraint(identity(v, w))
				distinct.Op = rules.NotEqual
				r.Source.Where = append(r.Source.Where, distinct)
			}
		}
	}
	return r
}

func (s speller) constraint(l literal) rules.Constraint {
	return rules.Equality(s.operand(l.left), s.operand(l.right))
}

func (s speller) operand(t term) rules.Operand {
	switch {
	case t.variable == constant:
		return rules.Constant(s.values[t.property])
	case t.property == itself:
		return rules.Variable(s.variables[t.variable])
	}
	return rules.Property(s.variables[t.variable], s.properties[t.property])
}

// name sums a rule up, as in tag_url_key or post_has_creator_one_person.
func (s speller) name(premises []literal, conclusion literal) string {
	noun := func(v int32) string { return variableFor(s.labelsIn(s.pattern)[v].name) }
	subject := conclusion.left.variable
	var given []string
	for _, l := range premises {
		if !l.isIdentity() {
			if l.left.variable != subject && !l.isMirror() {
				given = append(given, noun(l.left.variable))
			}
			given = append(given, s.properties[l.left.property])
		}
	}
	// via is the variable next to the subject, if there is one.
	via, kind, outgoing := subject, "", false
	if i := slices.IndexFunc(s.pattern.edges, func(e edge) bool { _, touches := e.other(subject); return touches }); i >= 0 {
		e := s.pattern.edges[i]
		via, _ = e.other(subject)
		kind, outgoing = s.types[e.kind], e.from == subject
	}
	switch {
	case conclusion.isIdentity() && len(given) > 0 && via == subject:
		return words(noun(subject), words(given...), "key")
	case conclusion.isIdentity() && len(given) > 0:
		return words(noun(subject), words(given...), "key_per", noun(via))
	case conclusion.isIdentity() && outgoing:
		return words("one", noun(subject), kind, noun(via))
	case conclusion.isIdentity():
		return words(noun(via), kind, "one", noun(subject))
	}
	name := words(noun(subject), s.properties[conclusion.left.property])
	switch other := conclusion.variables()[1]; {
	case len(given) > 0:
		return words(name, "by", words(given...))
	case conclusion.isConstant():
		return words(name, "is_constant")
	case other == subject:
		return words(name, "equals", s.properties[conclusion.right.property])
	case noun(other) == noun(subject) && via != other:
		return words(name, "by", noun(via))
	default:
		return words(name, "matches", noun(other))
	}
}

func variableFor(label string) string {
	name := words(label)
	if name == "" || !unicode.IsLetter([]rune(name)[0]) {
		return "node"
	}
	return name
}

// words joins the words of some names in snake_case.
func words(names ...string) string {
	var spaced []rune
	var last rune
	for _, r := range strings.Join(names, " ") {
		if unicode.IsUpper(r) && unicode.IsLower(last) {
			spaced = append(spaced, ' ')
		}
		spaced, last = append(spaced, unicode.ToLower(r)), r
	}
	return strings.Join(strings.FieldsFunc(string(spaced), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }), "_")
}

// names counts the claims to each name.
type names map[string]int

// claim returns the name, with a number after it if it is taken.
func (n names) claim(name string) string {
	if n[name]++; n[name] > 1 {
		return n.claim(name + "_" + strconv.Itoa(n[name]))
	}
	return name
}

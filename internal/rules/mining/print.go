package mining

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"collider/internal/rules"
)

// printer writes one pattern, and rules on it, in the rule language.
type printer struct {
	*index
	// pattern is renumbered so that it reads as a path where it is one; numbers gives the new numbers.
	pattern
	numbers   []int32
	variables []string
}

func (x *index) printer(original pattern) printer {
	p := printer{index: x, numbers: []int32{0, 1}[:min(len(original.labels), 2)]}
	if len(original.edges) > 0 {
		// Start at a leaf, and where possible at one that an arrow leaves.
		start, least := int32(0), 0
		for v := range original.size() {
			cost := 2 * original.degree(v)
			if !slices.ContainsFunc(original.edges, func(e edge) bool { return e.from == v }) {
				cost++
			}
			if v == 0 || cost < least {
				start, least = v, cost
			}
		}
		p.numbers = positions(original.walk(start), original.size())
	}
	p.pattern = original.renumbered(p.numbers, original.size())
	slices.SortStableFunc(p.pattern.edges, func(a, b edge) int { return cmp.Compare(max(a.from, a.to), max(b.from, b.to)) })

	// A variable is named for its label, with a number where several have that label.
	taken, uses := names{}, map[string]int{}
	for _, l := range x.labelsIn(p.pattern) {
		uses[variableFor(l.name)]++
	}
	numbered := map[string]int{}
	for _, l := range x.labelsIn(p.pattern) {
		name := variableFor(l.name)
		numbered[name]++
		if uses[name] > 1 {
			if unicode.IsDigit(rune(name[len(name)-1])) {
				name += "_"
			}
			name += strconv.Itoa(numbered[name])
		}
		p.variables = append(p.variables, taken.claim(name))
	}
	return p
}

func (p printer) source() rules.Pattern {
	var source rules.Pattern
	for v, l := range p.labelsIn(p.pattern) {
		source.Nodes = append(source.Nodes, nodeOf(p.variables[v], l.name))
	}
	for _, e := range p.pattern.edges {
		source.Edges = append(source.Edges, rules.Edge{Type: p.types[e.edgeType], From: int(e.from), To: int(e.to)})
	}
	return source
}

func nodeOf(variable, label string) rules.Node {
	if label == "" {
		return rules.Node{Var: variable}
	}
	return rules.Node{Var: variable, Labels: []string{label}}
}

// rule prints a dependency. Matches in the language are homomorphic, so an
// injective rule says which variables differ.
func (p printer) rule(d *dependency, injective bool) rules.Rule {
	premises, conclusion := renumberAll(d.premises, p.numbers), d.conclusion.renumbered(p.numbers)
	slices.SortStableFunc(premises, func(a, b literal) int { return cmp.Compare(a.left.variable, b.left.variable) })
	r := rules.Rule{Name: p.name(premises, conclusion), Source: p.source()}
	r.Target.Where = []rules.Constraint{p.constraint(conclusion)}
	for _, l := range premises {
		r.Source.Where = append(r.Source.Where, p.constraint(l))
	}
	labels := p.labelsIn(p.pattern)
	for w := range p.size() {
		for v := range w {
			if injective && labels[v].overlaps(labels[w]) && identity(v, w) != conclusion {
				distinct := p.constraint(identity(v, w))
				distinct.Op = rules.NotEqual
				r.Source.Where = append(r.Source.Where, distinct)
			}
		}
	}
	return r
}

func (p printer) constraint(l literal) rules.Constraint {
	return rules.Equality(p.operand(l.left), p.operand(l.right))
}

func (p printer) operand(t term) rules.Operand {
	switch {
	case t.variable == constant:
		return rules.Constant(p.values[t.property])
	case t.property == itself:
		return rules.Variable(p.variables[t.variable])
	}
	return rules.Property(p.variables[t.variable], p.properties[t.property])
}

// name sums a rule up, as in tag_url_key or post_has_creator_one_person.
func (p printer) name(premises []literal, conclusion literal) string {
	noun := func(v int32) string { return variableFor(p.labelsIn(p.pattern)[v].name) }
	subject := conclusion.left.variable
	var given []string
	for _, l := range premises {
		if !l.isIdentity() {
			if l.left.variable != subject && !l.comparesOneProperty() {
				given = append(given, noun(l.left.variable))
			}
			given = append(given, p.properties[l.left.property])
		}
	}
	// via is the variable next to the subject, if there is one.
	via, edgeType, outgoing := subject, "", false
	if i := slices.IndexFunc(p.pattern.edges, func(e edge) bool { _, touches := e.other(subject); return touches }); i >= 0 {
		e := p.pattern.edges[i]
		via, _ = e.other(subject)
		edgeType, outgoing = p.types[e.edgeType], e.from == subject
	}
	switch {
	case conclusion.isIdentity() && len(given) > 0 && via == subject:
		return words(noun(subject), words(given...), "key")
	case conclusion.isIdentity() && len(given) > 0:
		return words(noun(subject), words(given...), "key_per", noun(via))
	case conclusion.isIdentity() && outgoing:
		return words("one", noun(subject), edgeType, noun(via))
	case conclusion.isIdentity():
		return words(noun(via), edgeType, "one", noun(subject))
	}
	name := words(noun(subject), p.properties[conclusion.left.property])
	switch other := conclusion.variables()[1]; {
	case len(given) > 0:
		return words(name, "by", words(given...))
	case conclusion.isConstant():
		return words(name, "is_constant")
	case other == subject:
		return words(name, "equals", p.properties[conclusion.right.property])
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
	n[name]++
	if n[name] > 1 {
		return n.claim(name + "_" + strconv.Itoa(n[name]))
	}
	return name
}

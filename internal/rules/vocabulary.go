package rules

import "slices"

// Vocabulary is the labels, edge types and properties that some rules name, which is
// all of a graph that they can see. Its lists are sorted. Its JSON form is stored in
// the journal of a repair.
type Vocabulary struct {
	Labels     []string `json:"labels"`
	Types      []string `json:"types"`
	Properties []string `json:"properties"`
	// AnyNode and AnyEdge are set by a node with no label and an edge with no type.
	AnyNode bool `json:"any_node"`
	AnyEdge bool `json:"any_edge"`
}

// VocabularyOf returns what the sources and targets of the rules name.
func VocabularyOf(rules ...Rule) (v Vocabulary) {
	for _, r := range rules {
		v.add(r.Source, Pattern{})
		v.add(r.Target, r.Source)
	}
	return v
}

// add takes the source too if p is a target, since a node of the source needs no
// label when the target repeats it.
func (v *Vocabulary) add(p, source Pattern) {
	for _, node := range p.Nodes {
		v.Labels = InsertNames(v.Labels, node.Labels...)
		v.AnyNode = v.AnyNode || (len(node.Labels) == 0 && source.NodeIndex(node.Var) < 0)
	}
	for _, edge := range p.Edges {
		v.Types = InsertNames(v.Types, edge.Type)
		v.AnyEdge = v.AnyEdge || edge.Type == ""
	}
	for _, operand := range Operands(p.Where) {
		v.Properties = InsertNames(v.Properties, operand.Property)
	}
}

// InsertNames adds to a sorted list the names that are neither empty nor in it.
func InsertNames(sorted []string, names ...string) []string {
	for _, name := range names {
		if at, found := slices.BinarySearch(sorted, name); !found && name != "" {
			sorted = slices.Insert(sorted, at, name)
		}
	}
	return sorted
}

// Sees reports whether rules with this vocabulary can see an element that has one of
// those names.
func (v Vocabulary) Sees(names Vocabulary) bool {
	share := func(a, b []string) bool {
		return slices.ContainsFunc(a, func(name string) bool { return slices.Contains(b, name) })
	}
	return share(v.Labels, names.Labels) || share(v.Types, names.Types) || share(v.Properties, names.Properties) ||
		(v.AnyEdge && len(names.Types) > 0)
}

// Operands returns the properties and variables that the constraints read, each
// once and without its functions.
func Operands(constraints []Constraint) (operands []Operand) {
	for _, c := range constraints {
		for _, o := range []Operand{c.Left, c.Right} {
			isSame := func(other Operand) bool { return other.Var == o.Var && other.Property == o.Property }
			if o.Var != "" && !slices.ContainsFunc(operands, isSame) {
				operands = append(operands, Property(o.Var, o.Property))
			}
		}
	}
	return operands
}

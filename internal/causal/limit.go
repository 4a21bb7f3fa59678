package causal

// Limit bounds a list by the number of its items, and by the nodes in all of them together.
type Limit struct {
	Items, Nodes int
}

// List is a list that says whether a Limit cut it short.
type List[T any] struct {
	Items     []T
	Truncated bool
}

// add appends an item of this many nodes, and subtracts it from what remains of a
// limit. If nothing remains, it truncates the list and reports false. So the last
// item may overshoot the limit on nodes.
func (list *List[T]) add(item T, nodes int, remaining *Limit) bool {
	list.Truncated = remaining.Items <= 0 || remaining.Nodes <= 0
	if !list.Truncated {
		list.Items = append(list.Items, item)
		remaining.Items--
		remaining.Nodes -= nodes
	}
	return !list.Truncated
}

package causal

import "slices"

// nodeSet holds a flag for each node, hidden ones too.
type nodeSet []bool

func (d *DAG) setOf(sets ...[]int32) nodeSet {
	set := make(nodeSet, d.size())
	for _, nodes := range sets {
		for _, v := range nodes {
			set[v] = true
		}
	}
	return set
}

// unobserved returns the hidden and latent nodes, with those of more.
func (d *DAG) unobserved(more ...[]int32) nodeSet {
	set := d.setOf(append(more, d.Marks.Latent)...)
	for v := int(d.visible); v < len(set); v++ {
		set[v] = true
	}
	return set
}

// where returns the visible nodes that pass a test, and never nil.
func (d *DAG) where(test func(v int32) bool) []int32 {
	nodes := []int32{}
	for v := range d.visible {
		if test(v) {
			nodes = append(nodes, v)
		}
	}
	return nodes
}

func (d *DAG) ancestors(sets ...[]int32) nodeSet {
	return d.closure(d.parents, slices.Concat(sets...), nil)
}

func (d *DAG) descendants(nodes []int32) nodeSet {
	return d.closure(d.children, nodes, nil)
}

// closure returns the sources and all that steps lead to from them without
// entering a barred node.
func (d *DAG) closure(steps func(v int32) []int32, sources []int32, barred nodeSet) nodeSet {
	reached := d.setOf(sources)
	for queue := slices.Clone(sources); len(queue) > 0; queue = queue[1:] {
		for _, w := range steps(queue[0]) {
			if !reached[w] && (barred == nil || !barred[w]) {
				reached[w], queue = true, append(queue, w)
			}
		}
	}
	return reached
}

// among returns those of the nodes that are in the set.
func (set nodeSet) among(nodes []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(nodes), func(v int32) bool { return !set[v] })
}

// outside returns those of the nodes that are not in the set.
func (set nodeSet) outside(nodes []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(nodes), func(v int32) bool { return set[v] })
}

// union returns the nodes of all the sets, rising and never nil.
func union(sets ...[]int32) []int32 {
	nodes := append([]int32{}, slices.Concat(sets...)...)
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

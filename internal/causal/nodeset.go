package causal

import "slices"

// nodeSet holds a flag for each node of a DAG, hidden ones too.
type nodeSet []bool

func (d *DAG) setOf(sets ...[]int32) nodeSet {
	set := make(nodeSet, d.size())
	for _, nodes := range sets {
		set.add(nodes)
	}
	return set
}

func (set nodeSet) add(nodes []int32) {
	for _, v := range nodes {
		set[v] = true
	}
}

func (set nodeSet) remove(nodes []int32) {
	for _, v := range nodes {
		set[v] = false
	}
}

func (set nodeSet) has(v int32) bool   { return set[v] }
func (set nodeSet) lacks(v int32) bool { return !set[v] }

// unobserved returns the hidden and latent nodes, together with the nodes of more.
func (d *DAG) unobserved(more ...[]int32) nodeSet {
	set := d.setOf(append(more, d.Marks.Latent)...)
	for v := int(d.firstHidden); v < len(set); v++ {
		set[v] = true
	}
	return set
}

// where returns those of the graph's own nodes that pass a test, sorted and never nil.
func (d *DAG) where(test func(v int32) bool) []int32 {
	nodes := []int32{}
	for v := range d.firstHidden {
		if test(v) {
			nodes = append(nodes, v)
		}
	}
	return nodes
}

// ancestors returns the nodes of the sets and the hidden colliders, with their ancestors.
func (d *DAG) ancestors(sets ...[]int32) nodeSet {
	return d.closure(d.parents, d.withHiddenColliders(slices.Concat(sets...)), nil)
}

// descendants returns the nodes with their descendants.
func (d *DAG) descendants(nodes []int32) nodeSet {
	return d.closure(d.children, nodes, nil)
}

// closure returns the sources and all that they reach, from neighbour to neighbour,
// without entering a barred node. barred may be nil.
func (d *DAG) closure(neighbours func(v int32) []int32, sources []int32, barred nodeSet) nodeSet {
	reached := d.setOf(sources)
	for queue := slices.Clone(sources); len(queue) > 0; queue = queue[1:] {
		for _, w := range neighbours(queue[0]) {
			if !reached[w] && (barred == nil || !barred[w]) {
				reached[w] = true
				queue = append(queue, w)
			}
		}
	}
	return reached
}

// among returns those of the nodes that are in the set.
func (set nodeSet) among(nodes []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(nodes), set.lacks)
}

// outside returns those of the nodes that are not in the set.
func (set nodeSet) outside(nodes []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(nodes), set.has)
}

// union returns the nodes of all the sets, sorted and never nil.
func union(sets ...[]int32) []int32 {
	nodes := append([]int32{}, slices.Concat(sets...)...)
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

package mining

import (
	"encoding/binary"
	"slices"
)

// pattern is a small graph whose nodes are variables. No two edges are the same.
type pattern struct {
	// labels gives each variable's position in index.labels.
	labels []int32
	edges  []edge
}

func (p pattern) size() int32 { return int32(len(p.labels)) }

// key is the same for two patterns that are the same, numbering included.
func (p pattern) key() string {
	key := binary.AppendUvarint(nil, uint64(len(p.labels)))
	for _, label := range p.labels {
		key = binary.BigEndian.AppendUint32(key, uint32(label))
	}
	for _, e := range p.edges {
		key = binary.BigEndian.AppendUint32(append(key, byte(e.from), byte(e.to)), uint32(e.edgeType))
	}
	return string(key)
}

// canonical renumbers a connected pattern so that isomorphic ones become the
// same, and returns each variable's new number. An order of the variables has a code,
// that of each variable in turn, and the order with the greatest code is the canonical
// one. It is built a variable at a time, keeping every order that ties. That is
// factorial at worst, in a pattern's few variables.
func (p pattern) canonical() (pattern, []int32) {
	orders := [][]int32{nil}
	var code, greatest []int32
	for range p.labels {
		var tied [][]int32
		for _, order := range orders {
			for v := range p.size() {
				if slices.Contains(order, v) {
					continue
				}
				code = p.appendCode(code[:0], order, v)
				sign := slices.Compare(code, greatest)
				if tied == nil || sign > 0 {
					tied, greatest, sign = nil, append(greatest[:0], code...), 0
				}
				if sign == 0 {
					tied = append(tied, append(slices.Clip(order), v))
				}
			}
		}
		orders = tied
	}
	numbers := make([]int32, len(p.labels))
	for number, v := range orders[0] {
		numbers[v] = int32(number)
	}
	return p.renumbered(numbers, p.size()), numbers
}

// appendCode describes a variable by the number of its edges to itself and to those
// before it, then by its label, and then by each such edge: its type, the position of
// its other end, and its direction.
func (p pattern) appendCode(code, before []int32, v int32) []int32 {
	code = append(code, 0, p.labels[v])
	for _, e := range p.edges {
		if other, touches := e.other(v); touches && (other == v || slices.Contains(before, other)) {
			link := (e.edgeType<<6 | int32(slices.Index(before, other)+1)) << 1
			if e.from == v {
				link++
			}
			code = append(code, link)
			code[0]++
		}
	}
	slices.Sort(code[2:])
	return code
}

// other returns the end of an edge that is opposite to v, if v is an end.
func (e edge) other(v int32) (int32, bool) {
	if e.from == v {
		return e.to, true
	}
	return e.from, e.to == v
}

// renumbered gives each variable a new number below size. Variables may merge,
// and one with no edges may have the number -1, which drops it.
func (p pattern) renumbered(numbers []int32, size int32) pattern {
	q := pattern{labels: make([]int32, size), edges: make([]edge, len(p.edges))}
	for v, number := range numbers {
		if number >= 0 {
			q.labels[number] = p.labels[v]
		}
	}
	for i, e := range p.edges {
		q.edges[i] = edge{numbers[e.from], e.edgeType, numbers[e.to]}
	}
	slices.SortFunc(q.edges, compareEdges)
	q.edges = slices.Compact(q.edges)
	return q
}

// with returns the pattern with one more edge, and with a new variable for each label given.
func (p pattern) with(e edge, labels ...int32) pattern {
	return pattern{slices.Concat(p.labels, labels), append(slices.Clip(p.edges), e)}
}

// extensions returns the patterns that have one more edge, of one of the relations.
func (p pattern) extensions(relations []edge) []pattern {
	var grown []pattern
	for _, r := range relations {
		for v := range p.size() {
			if p.labels[v] == r.to {
				grown = append(grown, p.with(edge{p.size(), r.edgeType, v}, r.from))
			}
			if p.labels[v] != r.from {
				continue
			}
			grown = append(grown, p.with(edge{v, r.edgeType, p.size()}, r.to))
			for w := range p.size() {
				if e := (edge{v, r.edgeType, w}); p.labels[w] == r.to && !slices.Contains(p.edges, e) {
					grown = append(grown, p.with(e))
				}
			}
		}
	}
	return grown
}

// subPattern is a connected pattern that lies in another and lacks one of its edges.
type subPattern struct {
	key string
	// numbers gives the sub-pattern's variable for each of the whole's, or -1.
	numbers []int32
}

// subPatterns returns every sub-pattern of a connected pattern.
func (p pattern) subPatterns() []subPattern {
	var subPatterns []subPattern
	for i, removed := range p.edges {
		rest := pattern{p.labels, slices.Delete(slices.Clone(p.edges), i, i+1)}
		for _, start := range slices.Compact([]int32{removed.from, removed.to}) {
			reached := rest.walk(start)
			isRepeat := len(reached) == len(p.labels) && start != removed.from
			losesEdges := slices.ContainsFunc(rest.edges, func(e edge) bool { return !slices.Contains(reached, e.from) })
			if isRepeat || losesEdges {
				continue
			}
			numbers := positions(reached, p.size())
			smaller, canonical := rest.renumbered(numbers, int32(len(reached))).canonical()
			for _, v := range reached {
				numbers[v] = canonical[numbers[v]]
			}
			subPatterns = append(subPatterns, subPattern{smaller.key(), numbers})
		}
	}
	return subPatterns
}

// positions returns where each number below size is in a list, or -1.
func positions(list []int32, size int32) []int32 {
	at := make([]int32, size)
	for v := range size {
		at[v] = int32(slices.Index(list, v))
	}
	return at
}

// walk returns the variables that are connected to start, depth first.
func (p pattern) walk(start int32) []int32 {
	var reached []int32
	var visit func(int32)
	visit = func(v int32) {
		reached = append(reached, v)
		for _, e := range p.edges {
			if other, touches := e.other(v); touches && !slices.Contains(reached, other) {
				visit(other)
			}
		}
	}
	visit(start)
	return reached
}

func (p pattern) degree(v int32) (degree int) {
	for _, e := range p.edges {
		if _, touches := e.other(v); touches {
			degree++
		}
	}
	return degree
}

// mappings returns every homomorphism from p into the target, as the target's
// variable for each of p's. With injective set, no two share one.
func (x *index) mappings(p, target pattern, injective bool) [][]int32 {
	var found [][]int32
	image := make([]int32, len(p.labels))
	var bind func(v int32)
	bind = func(v int32) {
		if v == p.size() {
			found = append(found, slices.Clone(image))
			return
		}
		isUnmatched := func(e edge) bool {
			return max(e.from, e.to) == v && !slices.Contains(target.edges, edge{image[e.from], e.edgeType, image[e.to]})
		}
		for w := range target.size() {
			image[v] = w
			if x.labels[target.labels[w]].within(x.labels[p.labels[v]]) &&
				(!injective || !slices.Contains(image[:v], w)) && !slices.ContainsFunc(p.edges, isUnmatched) {
				bind(v + 1)
			}
		}
	}
	bind(0)
	return found
}

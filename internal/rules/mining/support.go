package mining

import (
	"cmp"
	"maps"
	"slices"

	"collider/internal/graph"
)

// support returns the minimum-image support of the pattern in the community where
// it is greatest: 0 if that is below least, and otherwise at most enough. A nil
// community puts all nodes in one; any other must have no edge between two.
//
// As in GraMi (Elseidy et al., 2014), it looks for one injective match through
// each node, and for no more nodes than can change the answer.
func (s *search) support(community []int32, least, enough int) (best int) {
	s.injective, s.found = true, func(int64) bool { return false }
	images, plans := make([]graph.Set, len(s.nodes)), make([][]binding, len(s.nodes))
	variables := make([]int32, len(s.nodes))
	for v := range s.size() {
		images[v], plans[v], variables[v] = graph.NewSet(s.nodeCount()), s.plan(v), v
	}
	for _, candidates := range s.byCommunity(community) {
		slices.SortStableFunc(variables, func(v, w int32) int { return cmp.Compare(len(candidates[v]), len(candidates[w])) })
		support := enough
		for _, v := range variables {
			support = s.countImages(plans[v], candidates[v], images, least, support)
			if support == 0 {
				break
			}
		}
		if support > 0 {
			best, least = support, support+1
		}
		if best == enough || s.err != nil {
			break
		}
	}
	return best
}

// countImages counts, up to enough, the nodes that the plan's first variable binds
// in some match. It returns 0 as soon as they cannot reach least.
func (s *search) countImages(plan []binding, nodes []int32, images []graph.Set, least, enough int) (count int) {
	v := plan[0].variable
	for i, node := range nodes {
		if count == enough || count+len(nodes)-i < least || !s.spend(1) {
			break
		}
		if !images[v].Has(node) {
			// The first match stops the search, so one that goes on to its end has found none.
			if s.bind(plan, 0, node, 1) {
				s.domains[v].Remove(node)
				continue
			}
			for w, image := range s.nodes {
				images[w].Add(image)
			}
		}
		count++
	}
	if count < least {
		return 0
	}
	return count
}

// byCommunity splits the candidates of the variables by community.
func (s *search) byCommunity(community []int32) [][][]int32 {
	if community == nil {
		return [][][]int32{s.candidates}
	}
	split := map[int32][][]int32{}
	for v, nodes := range s.candidates {
		for _, node := range nodes {
			c := community[node]
			if split[c] == nil {
				split[c] = make([][]int32, len(s.candidates))
			}
			split[c][v] = append(split[c][v], node)
		}
	}
	var groups [][][]int32
	for _, c := range slices.Sorted(maps.Keys(split)) {
		groups = append(groups, split[c])
	}
	return groups
}

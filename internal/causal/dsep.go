package causal

// An open walk is a chain of treks x <- .. -> z1 <- .. -> z2 <- .. -> y, whose
// colliders are in Z and whose other nodes are not. So the searches here only
// climb. X, Y and each node of Z start a group, which claims the ancestors that
// it reaches without passing Z; groups that claim one node merge. X and Y are
// d-connected exactly when their groups do.

// The groups. Those of the nodes of Z follow.
const (
	unclaimed = iota
	groupOfX
	groupOfY
	firstOfZ
)

// scratch is the working memory of one search.
type scratch struct {
	// flags and group are zero between searches. A node of Z has its group negated.
	flags []uint8
	group []int32
	// leader is the union-find forest of the groups, in which the least is the root.
	leader []int32
	queue  []int32
}

const scratchBytesPerNode = 1 + 3*4

func (d *DAG) borrow() *scratch {
	select {
	case s := <-d.idle:
		return s
	default:
	}
	if s, ok := d.spare.Get().(*scratch); ok {
		return s
	}
	n := d.size()
	return &scratch{make([]uint8, n), make([]int32, n), make([]int32, n+firstOfZ), make([]int32, n+1)}
}

func (d *DAG) giveBack(s *scratch) {
	select {
	case d.idle <- s:
	default:
		d.spare.Put(s)
	}
}

func (s *scratch) startGroups(x, y, z []int32) {
	for g := range int32(firstOfZ + len(z)) {
		s.leader[g] = g
	}
	for _, v := range x {
		s.group[v] = groupOfX
	}
	for _, v := range y {
		s.group[v] = groupOfY
	}
	for i, v := range z {
		s.group[v] = -int32(firstOfZ + i)
	}
}

func (s *scratch) root(g int32) int32 {
	for s.leader[g] != g {
		s.leader[g] = s.leader[s.leader[g]]
		g = s.leader[g]
	}
	return g
}

// climb claims the parents of v for its group, and appends those that nobody had
// claimed to the queue.
func (s *scratch) climb(v int32, parents, queue []int32) []int32 {
	mine := s.root(max(s.group[v], -s.group[v]))
	for _, parent := range parents {
		if theirs := s.group[parent]; theirs == unclaimed {
			s.group[parent], queue = mine, append(queue, parent)
		} else if theirs > 0 && s.leader[theirs] != mine {
			theirs = s.root(theirs)
			s.leader[max(mine, theirs)] = min(mine, theirs)
			mine = min(mine, theirs)
		}
	}
	return queue
}

// Separated reports whether z d-separates x from y. It looks near both ends
// first, and then at no more than the ancestors of the three sets, until it
// finds a connection. It allocates nothing.
func (d *DAG) Separated(x, y, z []int32) bool {
	s := d.borrow()
	defer d.giveBack(s)
	if met, settled := d.meet(s, x, y, z); settled {
		return !met
	}
	s.startGroups(x, y, z)
	queue := append(append(append(s.queue[:0], x...), y...), z...)
	for i := 0; i < len(queue) && s.leader[groupOfY] != groupOfX; i++ {
		queue = s.climb(queue[i], d.parents(queue[i]), queue)
	}
	for _, v := range queue {
		s.group[v] = unclaimed
	}
	return s.leader[groupOfY] != groupOfX
}

// SeparatedNodes returns the nodes outside x and z that z d-separates from x.
// One sweep against the causal order forms the groups, and one along it passes
// the connection from the group of x down to its descendants. That takes
// O(nodes + edges), and allocates nothing but the answer.
func (d *DAG) SeparatedNodes(x, z []int32) []int32 {
	s := d.borrow()
	defer d.giveBack(s)
	s.startGroups(x, nil, z)
	for i := int32(d.size()) - 1; i >= 0; i-- {
		if v := d.order[i]; s.group[v] != unclaimed {
			s.climb(v, d.parentsByRank.Of(i), s.queue[:0])
		}
	}
	d.descend(s, z)

	found, count := s.queue, 0
	for v, flags := range s.flags[:d.visible] {
		// Writing first and counting after compiles to no branch.
		if found[count] = int32(v); flags == 0 {
			count++
		}
	}
	clear(s.flags)
	clear(s.group)
	return append(make([]int32, 0, count), found[:count]...)
}

// descend flags z as conditioned, and every node that is connected to x as falling.
func (d *DAG) descend(s *scratch, z []int32) {
	flags := s.flags
	for g := range int32(firstOfZ + len(z)) {
		s.leader[g] = s.root(g)
	}
	for v, g := range s.group {
		var connected uint8
		if s.leader[max(g, unclaimed)] == groupOfX {
			connected = falling
		}
		flags[v] = connected
	}
	for _, v := range z {
		flags[v] = conditioned
	}
	for i, v := range d.order {
		if flags[v] != 0 {
			continue
		}
		var above uint8
		for _, parent := range d.parentsByRank.Of(int32(i)) {
			above |= flags[parent]
		}
		flags[v] = above & falling
	}
}

// UnconditionedColliders returns the nodes whose incoming edges stay directed in
// the d-collision graph for z: those that are no ancestor of z, and have two or
// more parents outside it. A hidden cause counts as a parent.
func (d *DAG) UnconditionedColliders(z []int32) []int32 {
	opened, inZ := d.ancestors(z), d.setOf(z)
	return d.where(func(v int32) bool { return !opened[v] && len(inZ.outside(d.parents(v))) >= 2 })
}

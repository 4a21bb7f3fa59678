package causal

// X and Y are d-connected given Z exactly when a walk joins them whose colliders are
// in Z and whose other nodes are not. Such a walk is a chain of treks,
// x <- … -> z1 <- … -> z2 <- … -> y, and the two ends of a trek have a common
// ancestor. So it is enough to search among ancestors.
//
// X, Y and each node of Z start a group. A group claims the ancestors that it reaches
// without passing a node of Z, and two groups that reach the same node merge. X and
// Y are d-connected exactly when their groups have merged.

// The numbers of the groups. The i-th node of Z starts the group firstGroupOfZ+i.
const (
	unclaimed = iota
	groupOfX
	groupOfY
	firstGroupOfZ
)

// Separated reports whether z d-separates x from y, in about O(nodes + edges) at
// worst, and allocates nothing. A few steps of Bayes-Ball decide most tests. For the
// rest it searches the ancestors of the three sets until it finds a connection.
func (d *DAG) Separated(x, y, z []int32) bool {
	w := d.takeWorkspace()
	defer d.releaseWorkspace(w)
	z = d.withHiddenColliders(z)
	if met, decided := d.bayesBall(w, x, y, z); decided {
		return !met
	}
	w.startGroups(x, y, z)
	queue := append(append(append(w.queue[:0], x...), y...), z...)
	for i := 0; i < len(queue) && w.leader[groupOfY] != groupOfX; i++ {
		queue = w.claimParents(queue[i], d.parents(queue[i]), queue)
	}
	for _, v := range queue {
		w.group[v] = unclaimed
	}
	return w.leader[groupOfY] != groupOfX
}

// SeparatedNodes returns the nodes outside x and z that z d-separates from x.
// One sweep in reverse topological order forms the groups, and one in topological
// order finds the descendants of the group of x. That takes about O(nodes + edges),
// and allocates nothing but the answer.
func (d *DAG) SeparatedNodes(x, z []int32) []int32 {
	w := d.takeWorkspace()
	defer d.releaseWorkspace(w)
	z = d.withHiddenColliders(z)
	w.startGroups(x, nil, z)
	for rank := int32(d.size()) - 1; rank >= 0; rank-- {
		if v := d.order[rank]; w.group[v] != unclaimed {
			w.claimParents(v, d.parentsByRank.Of(rank), w.queue[:0])
		}
	}
	d.flagConnected(w, z)

	separated := w.queue
	count := 0
	for v, flags := range w.flags[:d.firstHidden] {
		// Writing every node and counting only some compiles to a loop without a branch.
		separated[count] = int32(v)
		if flags == 0 {
			count++
		}
	}
	clear(w.flags)
	clear(w.group)
	return append(make([]int32, 0, count), separated[:count]...)
}

// flagConnected flags z as conditioned. It flags as connected the group of X, and all
// that descends from it without passing z.
func (d *DAG) flagConnected(w *workspace, z []int32) {
	flags := w.flags
	for g := range int32(firstGroupOfZ + len(z)) {
		w.leader[g] = w.root(g)
	}
	for v, g := range w.group {
		var flag uint8
		if w.leader[max(g, unclaimed)] == groupOfX {
			flag = connected
		}
		flags[v] = flag
	}
	for _, v := range z {
		flags[v] = conditioned
	}
	for rank, v := range d.order {
		if flags[v] != 0 {
			continue
		}
		var ofParents uint8
		for _, parent := range d.parentsByRank.Of(int32(rank)) {
			ofParents |= flags[parent]
		}
		flags[v] = ofParents & connected
	}
}

// UnconditionedColliders returns the nodes whose incoming edges stay directed in
// the d-collision graph for z: those that are no ancestor of z, and have two or
// more parents outside it. A hidden cause counts as a parent.
func (d *DAG) UnconditionedColliders(z []int32) []int32 {
	ancestors, inZ := d.ancestors(z), d.setOf(z)
	return d.where(func(v int32) bool { return !ancestors[v] && len(inZ.outside(d.parents(v))) >= 2 })
}

// workspace is the memory of one search, which later searches use again. A search
// must leave flags and group all zero.
type workspace struct {
	flags []uint8
	// group is the group that has claimed each node. For a node of Z it is negated, which
	// tells claimParents that the node blocks the way without a look at a second array.
	group []int32
	// leader is the union-find forest of the groups. The lowest group of a tree is its root.
	leader []int32
	queue  []int32
}

const workspaceBytesPerNode = 1 + 3*4

func (d *DAG) takeWorkspace() *workspace {
	select {
	case w := <-d.idleWorkspace:
		return w
	default:
	}
	if w, ok := d.extraWorkspaces.Get().(*workspace); ok {
		return w
	}
	n := d.size()
	return &workspace{flags: make([]uint8, n), group: make([]int32, n), leader: make([]int32, n+firstGroupOfZ), queue: make([]int32, n+1)}
}

func (d *DAG) releaseWorkspace(w *workspace) {
	select {
	case d.idleWorkspace <- w:
	default:
		d.extraWorkspaces.Put(w)
	}
}

func (w *workspace) startGroups(x, y, z []int32) {
	for g := range int32(firstGroupOfZ + len(z)) {
		w.leader[g] = g
	}
	for _, v := range x {
		w.group[v] = groupOfX
	}
	for _, v := range y {
		w.group[v] = groupOfY
	}
	for i, v := range z {
		w.group[v] = -int32(firstGroupOfZ + i)
	}
}

// root returns the group into which g has merged, and halves the path to it.
func (w *workspace) root(g int32) int32 {
	for w.leader[g] != g {
		w.leader[g] = w.leader[w.leader[g]]
		g = w.leader[g]
	}
	return g
}

// claimParents gives the unclaimed parents of v to its group, and appends them to the
// queue. It merges that group with those of the other parents outside Z.
func (w *workspace) claimParents(v int32, parents, queue []int32) []int32 {
	ours := w.root(max(w.group[v], -w.group[v]))
	for _, parent := range parents {
		if theirs := w.group[parent]; theirs == unclaimed {
			w.group[parent] = ours
			queue = append(queue, parent)
		} else if theirs > 0 && w.leader[theirs] != ours {
			theirs = w.root(theirs)
			w.leader[max(ours, theirs)] = min(ours, theirs)
			ours = min(ours, theirs)
		}
	}
	return queue
}

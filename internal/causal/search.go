package causal

// scratch is the working memory of one search. Its flags are zero between searches.
type scratch struct {
	flags  []uint8
	queues [2][]int32
}

const scratchBytesPerNode = 1 + 2*4

func (d *DAG) borrow() *scratch {
	select {
	case s := <-d.idle:
		return s
	default:
		n := d.size()
		return &scratch{make([]uint8, n), [2][]int32{make([]int32, n+1), make([]int32, n+1)}}
	}
}

func (d *DAG) giveBack(s *scratch) {
	select {
	case d.idle <- s:
	default:
	}
}

// The flags of a node. A search is rising at a node that it came to from a
// child, and falling at one that it came to from a parent. The search from the
// other end of a test uses the same two bits, shifted by otherEnd.
const (
	rising      = 1 << 0
	falling     = 1 << 1
	otherEnd    = 2
	conditioned = 1 << 4
)

// SeparatedNodes returns the nodes outside x and z that z d-separates from x.
// It follows Shachter's Bayes-Ball, in O(nodes + edges), and allocates nothing
// but its answer.
func (d *DAG) SeparatedNodes(x, z []int32) []int32 {
	s := d.borrow()
	defer d.giveBack(s)
	d.reach(s, x, z)
	defer clear(s.flags)

	// The queue is free again, and takes the answer until its length is known.
	found, count := s.queues[0][:d.visible+1], 0
	for v, flags := range s.flags[:d.visible] {
		found[count] = int32(v)
		if flags == 0 {
			count++
		}
	}
	return append(make([]int32, 0, count), found[:count]...)
}

// reach flags z, and every node that is d-connected to x.
func (d *DAG) reach(s *scratch, x, z []int32) {
	flags, up, down := s.flags, s.queues[0], s.queues[1]
	for _, v := range z {
		// Looking as if it has risen already stops a search that comes from a child.
		flags[v] = conditioned | rising
	}
	ups, downs := enqueue(up, 0, x, flags, 0), 0
	for risen, fallen := 0, 0; risen < ups; {
		first := risen
		for ; risen < ups; risen++ {
			ups = enqueue(up, ups, d.parents.Of(up[risen]), flags, 0)
		}
		downs = enqueue(down, downs, up[first:ups], flags, 1)
		for ; fallen < downs; fallen++ {
			if v := down[fallen]; flags[v]&conditioned != 0 {
				ups = enqueue(up, ups, d.parents.Of(v), flags, 0)
			} else {
				downs = enqueue(down, downs, d.children.Of(v), flags, 1)
			}
		}
	}
}

// enqueue sets a bit in the flags of the nodes, appends those that lacked it to
// queue[:length], and returns the new length. It does so without a branch, which
// the processor would mispredict about once a node.
func enqueue(queue []int32, length int, nodes []int32, flags []uint8, bit uint8) int {
	for _, v := range nodes {
		had := flags[v]
		flags[v], queue[length] = had|1<<bit, v
		length += int(^had >> bit & 1)
	}
	return length
}

// Separated reports whether z d-separates x from y. It searches from both ends
// and always grows the smaller frontier, so it stops as soon as the two meet or
// either runs dry: mostly after a small part of the graph, and at worst in
// O(nodes + edges). It allocates nothing.
func (d *DAG) Separated(x, y, z []int32) bool {
	s := d.borrow()
	defer d.giveBack(s)
	for _, v := range z {
		s.flags[v] = conditioned
	}
	near := frontier{flags: s.flags, states: s.queues[0][:0]}
	far := frontier{flags: s.flags, states: s.queues[1][:0], shift: otherEnd}
	met := near.rise(x) || far.rise(y)
	for !met && near.waiting() > 0 && far.waiting() > 0 {
		if near.waiting() <= far.waiting() {
			met = near.grow(d)
		} else {
			met = far.grow(d)
		}
	}
	near.erase()
	far.erase()
	for _, v := range z {
		s.flags[v] = 0
	}
	return !met
}

// frontier is the search from one end of a test.
type frontier struct {
	flags []uint8
	shift uint8
	// states holds v where the search rose to v and ^v where it fell to v.
	states []int32
	grown  int
}

func (f *frontier) waiting() int { return len(f.states) - f.grown }

// grow takes the steps from the oldest waiting state, and reports whether one
// of them met the other end's search.
func (f *frontier) grow(d *DAG) bool {
	v := f.states[f.grown]
	f.grown++
	switch {
	case v >= 0:
		return f.rise(d.parents.Of(v)) || f.fall(d.children.Of(v))
	case f.flags[^v]&conditioned != 0:
		return f.rise(d.parents.Of(^v))
	default:
		return f.fall(d.children.Of(^v))
	}
}

func (f *frontier) rise(nodes []int32) (met bool) {
	var mine, theirs uint8 = rising << f.shift, (rising | falling) << (otherEnd - f.shift)
	for _, v := range nodes {
		if flags := f.flags[v]; flags&(mine|conditioned) == 0 {
			if flags&theirs != 0 {
				return true
			}
			// To rise to a node opens every step that to fall to it would.
			f.flags[v], f.states = flags|mine|falling<<f.shift, append(f.states, v)
		}
	}
	return false
}

func (f *frontier) fall(nodes []int32) (met bool) {
	var mine, theyRose, theyCollide uint8 = falling << f.shift, rising << (otherEnd - f.shift), falling<<(otherEnd-f.shift) | conditioned
	for _, v := range nodes {
		if flags := f.flags[v]; flags&mine == 0 {
			if flags&theyRose != 0 || flags&theyCollide == theyCollide {
				return true
			}
			f.flags[v], f.states = flags|mine, append(f.states, ^v)
		}
	}
	return false
}

func (f *frontier) erase() {
	for _, v := range f.states {
		f.flags[max(v, ^v)] = 0
	}
}

// UnconditionedColliders returns the nodes whose incoming edges stay directed in
// the d-collision graph for z: those that are no ancestor of z, and have two or
// more parents outside it. A hidden cause counts as a parent.
func (d *DAG) UnconditionedColliders(z []int32) []int32 {
	opened, inZ := d.ancestors(z), d.setOf(z)
	return d.where(func(v int32) bool { return !opened[v] && len(inZ.outside(d.parents.Of(v))) >= 2 })
}

package causal

// The flags of a node in a workspace.
const (
	// fromChild and fromParent say how the search from X has arrived at a node. The
	// search from Y uses the same two bits, moved left by shiftOfY.
	fromChild  = 1 << 0
	fromParent = 1 << 1
	shiftOfY   = 2
	// conditioned is set on the nodes of Z.
	conditioned = 1 << 4
	// connected is set by SeparatedNodes on X and the nodes that are d-connected to it.
	connected = 1 << 5
)

// maxBayesBallSteps is the number of steps after which bayesBall gives up. A search
// that lasts longer is mostly visiting descendants that lead nowhere, which the search
// of ancestors avoids. The value is a guess: no measurement of others is recorded.
const maxBayesBallSteps = 128

// bayesBall runs Shachter's Bayes-Ball from x and from y at once, always advancing the
// search with the smaller queue. It decides the test if the searches meet, which
// means that x and y are d-connected, or if either has nothing left to visit.
func (d *DAG) bayesBall(w *workspace, x, y, z []int32) (met, decided bool) {
	for _, v := range z {
		w.flags[v] = conditioned
	}
	// No groups exist yet, so the array of their leaders is free to hold the second queue.
	fromX := ballSearch{flags: w.flags, visits: w.queue[:0]}
	fromY := ballSearch{flags: w.flags, visits: w.leader[:0], shift: shiftOfY}
	met = fromX.visitFromChild(x) || fromY.visitFromChild(y)
	for steps := 0; steps < maxBayesBallSteps && !met && fromX.waiting() > 0 && fromY.waiting() > 0; steps++ {
		if fromX.waiting() <= fromY.waiting() {
			met = fromX.step(d)
		} else {
			met = fromY.step(d)
		}
	}
	fromX.clearFlags()
	fromY.clearFlags()
	for _, v := range z {
		w.flags[v] = 0
	}
	return met, met || fromX.waiting() == 0 || fromY.waiting() == 0
}

// ballSearch is the search from one end of a test. Its methods that visit nodes
// report whether they met the search from the other end.
type ballSearch struct {
	flags []uint8
	shift uint8
	// visits holds v for a visit to v from a child, and ^v for one from a parent.
	// Those from next on are the queue.
	visits []int32
	next   int
}

func (s *ballSearch) waiting() int { return len(s.visits) - s.next }

// step passes the ball on from the first visit in the queue.
func (s *ballSearch) step(d *DAG) (met bool) {
	v := s.visits[s.next]
	s.next++
	switch {
	case v >= 0:
		return s.visitFromChild(d.parents(v)) || s.visitFromParent(d.children(v))
	case s.flags[^v]&conditioned != 0:
		return s.visitFromChild(d.parents(^v))
	default:
		return s.visitFromParent(d.children(^v))
	}
}

// visitFromChild visits nodes as non-colliders, which the ball passes unless they are in Z.
func (s *ballSearch) visitFromChild(nodes []int32) (met bool) {
	var ours, theirs uint8 = fromChild << s.shift, (fromChild | fromParent) << (shiftOfY - s.shift)
	for _, v := range nodes {
		if flags := s.flags[v]; flags&(ours|conditioned) == 0 {
			if flags&theirs != 0 {
				return true
			}
			// A visit from a parent would allow no step that this one does not, so it counts as made.
			s.flags[v] = flags | ours | fromParent<<s.shift
			s.visits = append(s.visits, v)
		}
	}
	return false
}

// visitFromParent meets the other search at a node that the other has visited from a
// child, or at a collider in Z.
func (s *ballSearch) visitFromParent(nodes []int32) (met bool) {
	var ours, theirsFromChild uint8 = fromParent << s.shift, fromChild << (shiftOfY - s.shift)
	var openCollider uint8 = fromParent<<(shiftOfY-s.shift) | conditioned
	for _, v := range nodes {
		if flags := s.flags[v]; flags&ours == 0 {
			if flags&theirsFromChild != 0 || flags&openCollider == openCollider {
				return true
			}
			s.flags[v] = flags | ours
			s.visits = append(s.visits, ^v)
		}
	}
	return false
}

func (s *ballSearch) clearFlags() {
	for _, v := range s.visits {
		s.flags[max(v, ^v)] = 0
	}
}

package causal

// The flags of a node. A search is rising at a node that it came to from a
// child, and falling at one that it came to from a parent. The search from the
// other end uses the same two bits, shifted by otherEnd.
const (
	rising      = 1 << 0
	falling     = 1 << 1
	otherEnd    = 2
	conditioned = 1 << 4
)

// meetingSteps is where a search from both ends gives way. Most tests are
// settled long before; in the rest it wanders among descendants that lead nowhere.
const meetingSteps = 128

// meet runs Shachter's Bayes-Ball from both ends, always growing the smaller
// frontier. The test is settled when the two meet or either runs dry.
func (d *DAG) meet(s *scratch, x, y, z []int32) (met, settled bool) {
	for _, v := range z {
		s.flags[v] = conditioned
	}
	near := frontier{flags: s.flags, states: s.queue[:0]}
	far := frontier{flags: s.flags, states: s.leader[:0], shift: otherEnd}
	met = near.rise(x) || far.rise(y)
	for range meetingSteps {
		if settled = met || near.waiting() == 0 || far.waiting() == 0; settled {
			break
		}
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
	return met, met || settled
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
		return f.rise(d.parents(v)) || f.fall(d.children(v))
	case f.flags[^v]&conditioned != 0:
		return f.rise(d.parents(^v))
	default:
		return f.fall(d.children(^v))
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

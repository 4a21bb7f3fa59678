package mining

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"collider/internal/graph"
)

// pairMiner finds the keys and functional dependencies of one label: the rules on
// the pattern (x:L), (y:L). It groups nodes by value and never lists pairs. Its
// items are the columns, and after them x = y.
type pairMiner struct {
	*miner
	scope *scope
	label *label
	// single has the partition by each column, and tally a zero for each code.
	single []partition
	tally  []int32
}

// partition is the groups of two or more nodes that agree in some columns.
type partition [][]int32

// pairs counts the ordered pairs of different nodes that agree.
func (p partition) pairs() (pairs int64) {
	for _, group := range p {
		pairs += int64(len(group)) * int64(len(group)-1)
	}
	return pairs
}

func (p partition) nodes() (nodes int) {
	for _, group := range p {
		nodes += len(group)
	}
	return nodes
}

func (m *miner) findPairRules(ctx context.Context, s *scope) error {
	p := pairMiner{miner: m, scope: s, label: m.labels[s.labels[0]]}
	p.tally = make([]int32, len(p.label.nodes))
	everything := partition{graph.NewSet(len(p.tally)).Complement(len(p.tally))}
	var columns []int32
	for i, c := range p.label.columns {
		columns, p.single = append(columns, int32(i)), append(p.single, p.refine(everything, c))
	}
	return m.ascend(ctx, len(columns)+1, columns, func(set *premiseSet) bool {
		if len(set.members) == 0 {
			return true
		}
		groups := p.partitionBy(set.members)
		pairs := groups.pairs()
		if p.Kind != GFD && !set.settled.Has(int32(len(columns))) {
			p.tryKey(set, pairs)
		}
		for _, c := range columns {
			if p.Kind != Key && pairs >= p.MinMatches && !set.settled.Has(c) {
				p.tryDependency(set, groups, c)
			}
		}
		return pairs > 0 && !p.overwhelmed()
	})
}

func (p *pairMiner) partitionBy(columns []int32) partition {
	first := slices.MinFunc(columns, func(a, b int32) int { return len(p.label.columns[b].distinct) - len(p.label.columns[a].distinct) })
	groups := p.single[first]
	for _, c := range columns {
		if c != first {
			groups = p.refine(groups, p.label.columns[c])
		}
	}
	return groups
}

// refine splits each group by a column, in time linear in their nodes.
func (p *pairMiner) refine(groups partition, c *column) (finer partition) {
	room := make([]int32, groups.nodes())
	for _, group := range groups {
		for _, node := range group {
			if code := c.codes[node]; code != missing {
				p.tally[code]++
			}
		}
		// A count turns into minus the length of finer when its group is made.
		for _, node := range group {
			code := c.codes[node]
			if code == missing || p.tally[code] == 1 {
				continue
			}
			if size := p.tally[code]; size > 0 {
				finer, room = append(finer, room[:0:size]), room[size:]
				p.tally[code] = -int32(len(finer))
			}
			finer[-p.tally[code]-1] = append(finer[-p.tally[code]-1], node)
		}
		p.clear(group, c)
	}
	return finer
}

func (p *pairMiner) clear(nodes []int32, c *column) {
	for _, node := range nodes {
		if code := c.codes[node]; code != missing {
			p.tally[code] = 0
		}
	}
}

// disagreeing counts the ordered pairs within groups that do not agree in a column. It may stop once past limit.
func (p *pairMiner) disagreeing(groups partition, c *column, limit int64) (pairs int64) {
	for _, group := range groups {
		for before, node := range group {
			pairs += 2 * int64(before)
			if code := c.codes[node]; code != missing {
				pairs -= 2 * int64(p.tally[code])
				p.tally[code]++
			}
			if pairs > limit {
				p.clear(group[:before+1], c)
				return pairs
			}
		}
		p.clear(group, c)
	}
	return pairs
}

// having counts the nodes that have all the columns.
func (p *pairMiner) having(columns ...int32) (nodes int64) {
	for i, word := range p.label.columns[columns[0]].present {
		for _, c := range columns[1:] {
			word &= p.label.columns[c].present[i]
		}
		nodes += int64(bits.OnesCount64(word))
	}
	return nodes
}

func (p *pairMiner) tryKey(set *premiseSet, pairs int64) {
	d := &dependency{conclusion: identity(0, 1), support: p.having(set.members...), exceptions: pairs}
	if !p.accepts(d.support, d.exceptions) {
		return
	}
	set.conclude(int32(len(p.label.columns)), pairs)
	p.offer(set, d, d.support, func() float64 {
		if slices.ContainsFunc(set.members, func(c int32) bool { return p.label.columns[c].prose }) {
			return 0
		}
		if len(set.members) == 1 {
			return p.surpriseOfUnique(p.label.columns[set.members[0]], d.support, pairs)
		}
		// The columns surprise only if, whichever is left out, it should have collided among the rest's pairs.
		expected := math.Inf(1)
		for i, others := range lessOne(set.members) {
			expected = min(expected, float64(p.partitionBy(others).pairs())/2*p.label.columns[set.members[i]].collisionRate())
		}
		return surpriseOfFew(float64(pairs)/2, expected)
	})
}

func (p *pairMiner) tryDependency(set *premiseSet, groups partition, column int32) {
	c, pairs := p.label.columns[column], groups.pairs()
	allowed := p.allowance(pairs + int64(len(p.tally)))
	disagreeing := p.disagreeing(groups, c, allowed)
	if disagreeing > allowed {
		return
	}
	d := &dependency{conclusion: p.mirror(column), support: pairs - disagreeing, exceptions: disagreeing}
	if p.Kind == GED {
		// A node that lacks the column breaks the rule together with itself.
		d.exceptions += p.having(set.members...) - p.having(append(slices.Clip(set.members), column)...)
	}
	if !p.accepts(d.support, d.exceptions) {
		return
	}
	set.conclude(column, d.exceptions)
	agreeing := p.refine(groups, c)
	p.offer(set, d, int64(agreeing.nodes()), func() float64 {
		base := c.collisionRate()
		for _, fewer := range lessOne(set.members) {
			if len(fewer) > 0 {
				coarser := p.partitionBy(fewer)
				base = max(base, float64(p.refine(coarser, c).pairs())/float64(coarser.pairs()))
			}
		}
		// The first node of a group sets its value, and each other one is a trial.
		return surpriseOfShare(float64(agreeing.nodes()-len(agreeing)), confidence(d.support, d.exceptions), base)
	})
}

func (p *pairMiner) mirror(column int32) literal {
	property := p.label.columns[column].property
	return literal{term{0, property}, term{1, property}}
}

// offer proposes a rule unless it is an accident. Nearly all pairs of nodes have
// nothing in common, so its coverage is the share of nodes that support it.
func (p *pairMiner) offer(set *premiseSet, d *dependency, nodes int64, surprise func() float64) {
	if !p.Exhaustive && surprise() < demanded(len(p.label.columns)+1, len(set.members)) {
		p.scope.accidents++
		return
	}
	for _, column := range set.members {
		d.premises = append(d.premises, p.mirror(column))
	}
	p.propose(p.scope, d, float64(nodes)/float64(len(p.label.nodes)))
}

package mining

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"collider/internal/graph"
)

// pairMiner finds the keys and functional dependencies of one label: the rules on
// the pattern (x:L), (y:L). It groups nodes by value, as TANE does, so a rule
// costs time linear in the nodes and not in their pairs. It refers to x.a = y.a by
// the position of the column a, and to x = y by the position after the last column.
type pairMiner struct {
	*miner
	mined *minedPattern
	label *label
	// byColumn has the partition by each single column.
	byColumn []partition
	// counts and groupOf are work space, by a value's code. They are all zeros between uses.
	counts, groupOf []int32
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

func (m *miner) findPairRules(ctx context.Context, mp *minedPattern) error {
	p := pairMiner{miner: m, mined: mp, label: m.labels[mp.labels[0]]}
	nodes := len(p.label.nodes)
	p.counts, p.groupOf = make([]int32, nodes), make([]int32, nodes)
	everything, columns := partition{graph.FullSet(nodes).Members()}, graph.FullSet(len(p.label.columns)).Members()
	for _, c := range p.label.columns {
		p.byColumn = append(p.byColumn, p.refine(everything, c))
	}
	return m.visitPremiseSets(ctx, len(columns)+1, columns, func(set *premiseSet) bool {
		if len(set.members) == 0 {
			return true
		}
		groups := p.partitionBy(set.members)
		pairs := groups.pairs()
		if p.Kind != GFD && !set.concluded.Has(int32(len(columns))) {
			p.tryKey(set, pairs)
		}
		for _, c := range columns {
			if p.Kind != Key && pairs >= p.MinMatches && !set.concluded.Has(c) {
				p.tryDependency(set, groups, c)
			}
		}
		return pairs > 0 && !p.hasTooManyCandidates()
	})
}

// partitionBy starts from the column with the most values, which leaves the least to refine.
func (p *pairMiner) partitionBy(columns []int32) partition {
	first := slices.MinFunc(columns, func(a, b int32) int { return len(p.label.columns[b].distinct) - len(p.label.columns[a].distinct) })
	groups := p.byColumn[first]
	for _, c := range columns {
		if c != first {
			groups = p.refine(groups, p.label.columns[c])
		}
	}
	return groups
}

// refine splits each group by a column, in time linear in their nodes.
func (p *pairMiner) refine(groups partition, c *column) (finer partition) {
	// The new groups are cut from one array.
	free := make([]int32, groups.nodes())
	for _, group := range groups {
		for _, node := range group {
			if code := c.codes[node]; code != missing {
				p.counts[code]++
			}
		}
		for _, node := range group {
			code := c.codes[node]
			if code == missing || p.counts[code] == 1 {
				continue
			}
			// groupOf numbers the groups from 1, so that 0 means none yet.
			if size := p.counts[code]; p.groupOf[code] == 0 {
				finer, free = append(finer, free[:0:size]), free[size:]
				p.groupOf[code] = int32(len(finer))
			}
			finer[p.groupOf[code]-1] = append(finer[p.groupOf[code]-1], node)
		}
		p.clear(group, c)
	}
	return finer
}

func (p *pairMiner) clear(nodes []int32, c *column) {
	for _, node := range nodes {
		if code := c.codes[node]; code != missing {
			p.counts[code], p.groupOf[code] = 0, 0
		}
	}
}

// disagreeing counts the ordered pairs within groups that do not agree in a column. It may stop once past limit.
func (p *pairMiner) disagreeing(groups partition, c *column, limit int64) (pairs int64) {
	for _, group := range groups {
		for before, node := range group {
			pairs += 2 * int64(before)
			if code := c.codes[node]; code != missing {
				pairs -= 2 * int64(p.counts[code])
				p.counts[code]++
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

// tryKey tests that a set of columns is a key, given the pairs that agree in it.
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
			return p.columnKeySignificance(p.label.columns[set.members[0]], d.support, pairs)
		}
		// Each column must be needed: among the pairs that agree in the others, some should agree in it by chance.
		expected := math.Inf(1)
		for i, others := range leaveOneOut(set.members) {
			expected = min(expected, float64(p.partitionBy(others).pairs())/2*p.label.columns[set.members[i]].collisionRate())
		}
		return collisionSignificance(float64(pairs)/2, expected)
	})
}

// tryDependency tests that a set of columns, which gives these groups, determines another.
func (p *pairMiner) tryDependency(set *premiseSet, groups partition, column int32) {
	c, pairs := p.label.columns[column], groups.pairs()
	allowed := p.maxExceptions(pairs + int64(len(p.counts)))
	disagreeing := p.disagreeing(groups, c, allowed)
	if disagreeing > allowed {
		return
	}
	d := &dependency{conclusion: p.agreeIn(column), support: pairs - disagreeing, exceptions: disagreeing}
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
		for _, fewer := range leaveOneOut(set.members) {
			if len(fewer) > 0 {
				coarser := p.partitionBy(fewer)
				base = max(base, float64(p.refine(coarser, c).pairs())/float64(coarser.pairs()))
			}
		}
		// The first node of a group sets its value, and each other one is a trial.
		return shareSignificance(float64(agreeing.nodes()-len(agreeing)), confidence(d.support, d.exceptions), base)
	})
}

// agreeIn returns the literal x.a = y.a for a column.
func (p *pairMiner) agreeIn(column int32) literal {
	property := p.label.columns[column].property
	return literal{term{0, property}, term{1, property}}
}

// offer proposes a rule unless it is an accident. Nearly all pairs of nodes have
// nothing in common, so its coverage is the share of nodes that support it.
func (p *pairMiner) offer(set *premiseSet, d *dependency, nodes int64, significance func() float64) {
	if !p.Exhaustive && significance() < requiredSignificance(len(p.label.columns)+1, len(set.members)) {
		p.mined.accidents++
		return
	}
	for _, column := range set.members {
		d.premises = append(d.premises, p.agreeIn(column))
	}
	p.propose(p.mined, d, float64(nodes)/float64(len(p.label.nodes)))
}

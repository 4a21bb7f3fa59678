package mining

import (
	"bytes"
	"context"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"collider/internal/graph"
)

// evidence is the matches of a pattern, folded: those that meet the same literals
// are one row. So memory and the lattice's time follow the variety of the
// matches, not their number. Its sets are sets of rows.
type evidence struct {
	// weights counts the matches of each row.
	weights []int64
	// meets has the rows that meet each literal, and supports those of them where
	// that is not just because two variables are one node.
	meets, supports []graph.Set
	// nodes has, for each row and then each variable, the nodes that it binds.
	nodes []sketch
	// bound has, for each variable, all the nodes that it may bind.
	bound [][]int32
}

// sketch is a set of nodes that may merge some, and so never counts too many.
type sketch [4]uint64

func (s *sketch) add(position int32) { s[position>>6&3] |= 1 << (position & 63) }

// gather matches a scope. It returns no evidence if there is more than MaxEvidence.
func (m *miner) gather(ctx context.Context, s *scope) (*evidence, error) {
	labels := m.labelsIn(s.pattern)
	tests := make([]test, len(s.literals))
	for i, l := range s.literals {
		tests[i] = compile(l, labels)
	}
	e, rows, row := &evidence{}, map[string]int{}, 0
	match := make([]int32, len(labels))
	var examples []int32
	var key, lastKey []byte

	search := newSearch(ctx, m.index, s.pattern, steps(math.MaxInt64))
	err := search.each(func(ways int64) bool {
		key = key[:0]
		for v, l := range labels {
			match[v] = l.position(search.row[v])
			key = binary.LittleEndian.AppendUint32(key, uint32(l.class[match[v]]))
		}
		if key = appendOutcomes(key, tests[:s.binary], match); !bytes.Equal(key, lastKey) {
			var known bool
			if row, known = rows[string(key)]; !known {
				row, rows[string(key)] = len(e.weights), len(e.weights)
				e.weights, e.nodes, examples = append(e.weights, 0), append(e.nodes, make([]sketch, len(match))...), append(examples, match...)
			}
			key, lastKey = lastKey, key
		}
		e.weights[row] += ways
		for v, position := range match {
			e.nodes[row*len(match)+v].add(position)
		}
		return len(e.weights) <= m.limits.MaxEvidence
	})
	if err != nil || len(e.weights) > m.limits.MaxEvidence {
		return nil, err
	}
	e.bound = search.candidates
	e.evaluate(s, tests, examples)
	return e, nil
}

func steps(count int64) *atomic.Int64 {
	var budget atomic.Int64
	budget.Store(count)
	return &budget
}

// evaluate works out meets and supports from one match of each row.
func (e *evidence) evaluate(s *scope, tests []test, examples []int32) {
	width := len(s.labels)
	for i, l := range s.literals {
		rows := graph.NewSet(len(e.weights))
		for row := range e.weights {
			if tests[i].holds(examples[row*width:]) {
				rows.Add(int32(row))
			}
		}
		e.meets = append(e.meets, rows)
		if same := slices.Index(s.literals[:s.identities], identity(l.left.variable, l.right.variable)); l.isMirror() && same >= 0 {
			rows = without(rows, e.meets[same])
		}
		e.supports = append(e.supports, rows)
	}
}

func (e *evidence) all() graph.Set {
	rows := graph.NewSet(len(e.weights))
	for row := range int32(len(e.weights)) {
		rows.Add(row)
	}
	return rows
}

// meeting returns those of the rows that meet all the literals, in the memory of into.
func (e *evidence) meeting(into, rows graph.Set, literals []int32) graph.Set {
	into = append(into[:0], rows...)
	for _, l := range literals {
		for i, word := range e.meets[l] {
			into[i] &= word
		}
	}
	return into
}

func without(rows, others graph.Set) graph.Set {
	rest := slices.Clone(rows)
	for i, word := range others {
		rest[i] &^= word
	}
	return rest
}

// inside counts the matches of the rows that are in both sets, and outside those
// of the rows that are only in the first. Both may stop once past limit.
func (e *evidence) inside(rows, others graph.Set, limit int64) int64 {
	return e.weigh(rows, others, 0, limit)
}

func (e *evidence) outside(rows, others graph.Set, limit int64) int64 {
	return e.weigh(rows, others, math.MaxUint64, limit)
}

func (e *evidence) weigh(rows, others graph.Set, flip uint64, limit int64) (matches int64) {
	for i, word := range rows {
		for word &= others[i] ^ flip; word != 0; word &= word - 1 {
			if matches += e.weights[i<<6+bits.TrailingZeros64(word)]; matches > limit {
				return matches
			}
		}
	}
	return matches
}

// confidence is the share of the rows' matches that support a literal, among those that support or break it.
func (e *evidence) confidence(rows graph.Set, literal int32) float64 {
	return confidence(e.inside(rows, e.supports[literal], math.MaxInt64), e.outside(rows, e.meets[literal], math.MaxInt64))
}

// distinctNodes is a lower bound on the nodes that a variable binds in these rows.
func (e *evidence) distinctNodes(rows []int32, variable int32) int {
	var union sketch
	width := len(e.nodes) / len(e.weights)
	for _, row := range rows {
		for i, word := range e.nodes[int(row)*width+int(variable)] {
			union[i] |= word
		}
	}
	return graph.Set(union[:]).Len()
}

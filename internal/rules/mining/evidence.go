package mining

import (
	"bytes"
	"context"
	"encoding/binary"
	"math"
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
	// sampled has, for each variable and then each row, the nodes of its sample.
	sampled [][]int32
	// bound has, for each variable, all the nodes that it may bind.
	bound [][]int32
}

// gather matches a scope. It returns no evidence if there is more than MaxEvidence.
func (m *miner) gather(ctx context.Context, s *scope) (*evidence, error) {
	labels := m.labelsIn(s.pattern)
	tests := make([]test, len(s.literals))
	for i, l := range s.literals {
		tests[i] = compile(l, labels)
	}
	e, rows, row := &evidence{}, map[string]int{}, 0
	match := make([]int32, len(labels))
	samples := make([]sample, len(labels))
	for v, l := range labels {
		samples[v] = make(sample, len(l.nodes))
	}
	var examples []int32
	var key, lastKey []byte

	search := newSearch(ctx, m.index, s.pattern, steps(math.MaxInt64))
	err := search.each(func(ways int64) bool {
		key = key[:0]
		for v, l := range labels {
			if match[v] = l.position(search.row[v]); !s.identitiesOnly {
				key = binary.LittleEndian.AppendUint32(key, uint32(l.class[match[v]]))
			}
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
			samples[v].offer(position, row)
		}
		return len(e.weights) <= m.limits.MaxEvidence
	})
	if err != nil || len(e.weights) > m.limits.MaxEvidence {
		return nil, err
	}
	for _, sample := range samples {
		e.sampled = append(e.sampled, sample.countByRow(len(e.weights)))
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
			rows = slices.Clone(rows)
			for at, word := range e.meets[same] {
				rows[at] &^= word
			}
		}
		e.supports = append(e.supports, rows)
	}
}

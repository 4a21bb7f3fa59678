package mining

import (
	"bytes"
	"context"
	"encoding/binary"
	"math"
	"slices"

	"collider/internal/graph"
)

// evidence is the matches of a pattern, grouped: those that meet the same literals
// are one row. So memory and the lattice's time follow the variety of the matches,
// not their number.
type evidence struct {
	// weights counts the matches of each row.
	weights []int64
	// meets has the rows that meet each literal. supports leaves out those that
	// meet x.a = y.a only because x and y are one node.
	meets, supports []graph.Set
	// sketches, by row and then variable, and sampled, by variable and then row,
	// bound the distinct nodes in a row. See nodecount.go.
	sketches []sketch
	sampled  [][]int32
	// bindable has, for each variable, all the nodes that it may bind.
	bindable [][]int32
}

// gatherEvidence lists the matches of a pattern, in time linear in their number,
// and sets its evidence. It skips a pattern that has more than MaxEvidence rows.
func (m *miner) gatherEvidence(ctx context.Context, mp *minedPattern) error {
	if mp.isPair() {
		return nil
	}
	labels := m.labelsIn(mp.pattern)
	literals := compileAll(mp.literals, labels)
	samples := make([]sample, len(labels))
	for v, l := range labels {
		samples[v] = make(sample, len(l.nodes))
	}
	e, rowOfKey := &evidence{}, map[string]int{}
	// A match is the position of each variable's node in its label. examples has one for each row.
	match := make([]int32, len(labels))
	var examples []int32
	// A key tells which literals a match meets. It begins with each node's class, which
	// stands for all the literals about that node alone.
	key := make([]byte, 4*len(labels))
	// Most matches differ from the last in one node, so what the rest need is not redone.
	lastNodes, countedIn := slices.Repeat([]int32{-1}, len(labels)), make([]int, len(labels))
	var lastKey []byte
	var row int

	search := newSearch(ctx, m.index, mp.pattern, newBudget(math.MaxInt64))
	err := search.each(func(ways int64) bool {
		for v, node := range search.nodes {
			if node == lastNodes[v] {
				continue
			}
			lastNodes[v], countedIn[v] = node, -1
			match[v] = labels[v].position(node)
			if !mp.identitiesOnly {
				binary.LittleEndian.PutUint32(key[4*v:], uint32(labels[v].class[match[v]]))
			}
		}
		key = appendOutcomes(key[:4*len(labels)], literals[:mp.firstUnary], match)
		if !bytes.Equal(key, lastKey) {
			known, found := rowOfKey[string(key)]
			if !found {
				known = len(e.weights)
				rowOfKey[string(key)] = known
				e.weights = append(e.weights, 0)
				e.sketches = append(e.sketches, make([]sketch, len(match))...)
				examples = append(examples, match...)
			}
			row = known
			lastKey = append(lastKey[:0], key...)
		}
		e.weights[row] += ways
		for v, position := range match {
			if countedIn[v] != row {
				countedIn[v] = row
				e.sketches[row*len(match)+v].add(position)
				samples[v].offer(position, row)
			}
		}
		return len(e.weights) <= m.limits.MaxEvidence
	})
	if err != nil || len(e.weights) > m.limits.MaxEvidence {
		mp.skip("--max-pattern-evidence",
			"more than %d of its matches differ in their literals; name some properties, or lower top_values", m.limits.MaxEvidence)
		return err
	}
	for _, sample := range samples {
		e.sampled = append(e.sampled, sample.countByRow(len(e.weights)))
	}
	e.bindable = search.candidates
	e.evaluate(mp, literals, examples)
	mp.evidence = e
	return nil
}

// evaluate works out meets and supports from one match of each row.
func (e *evidence) evaluate(mp *minedPattern, compiled []compiledLiteral, examples []int32) {
	for i, l := range mp.literals {
		rows := graph.NewSet(len(e.weights))
		for row := range e.weights {
			if compiled[i].holds(examples[row*len(mp.labels):]) {
				rows.Add(int32(row))
			}
		}
		e.meets = append(e.meets, rows)
		sameNode := slices.Index(mp.literals[:mp.identities], identity(l.left.variable, l.right.variable))
		if l.comparesOneProperty() && sameNode >= 0 {
			rows = rows.Without(e.meets[sameNode])
		}
		e.supports = append(e.supports, rows)
	}
}

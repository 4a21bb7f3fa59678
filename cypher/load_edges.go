package cypher

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"
	"sync/atomic"

	"collider/internal/graph"
)

// mostWriters bounds the lanes, whose number grows with its square.
const mostWriters = 16

// window holds edges until they can be written in a good order.
type window struct {
	edges []waitingEdge
	// types and properties are what the edges point into.
	types      []string
	typeNumber map[string]int32
	properties []graph.Properties
	bytes      int
}

type waitingEdge struct {
	from, to, edgeType int32
	// properties is -1 for none.
	properties int32
}

func (w *window) add(edge graph.Edge) {
	edgeType, known := w.typeNumber[edge.Type]
	if !known {
		if w.typeNumber == nil {
			w.typeNumber = map[string]int32{}
		}
		edgeType = int32(len(w.types))
		w.typeNumber[edge.Type], w.types = edgeType, append(w.types, edge.Type)
	}
	waiting := waitingEdge{edge.From, edge.To, edgeType, -1}
	if len(edge.Properties) > 0 {
		waiting.properties, w.properties = int32(len(w.properties)), append(w.properties, edge.Properties)
		w.bytes += graph.SizeOf(edge.Properties)
	}
	// The sort takes a second copy of these 16 bytes.
	w.edges, w.bytes = append(w.edges, waiting), w.bytes+32
}

// rounds splits the edges into rounds of lanes, so that no two lanes of a round
// share a node, and so never wait for each other's locks. The nodes fall into 2^k
// blocks, and in round r each lane has the edges between some block b and b xor r.
func (w *window) rounds(writers int) [][][]waitingEdge {
	blocks := int32(1)
	if writers > 1 && len(w.edges) > rowsPerWrite {
		blocks = 2 << bits.Len(uint(writers-1))
	}
	rounds := make([][][]waitingEdge, blocks)
	for round := range rounds {
		rounds[round] = make([][]waitingEdge, blocks)
	}
	// Runs of nodes stay together, since their records share a page.
	const run = 512
	for _, edge := range w.edges {
		a, b := edge.from/run%blocks, edge.to/run%blocks
		rounds[a^b][min(a, b)] = append(rounds[a^b][min(a, b)], edge)
	}
	return rounds
}

// batches sorts a lane by type and start, so that a node's record changes in few
// transactions, and cuts it into writes of one type.
func (w *window) batches(lane []waitingEdge) iter.Seq[[]waitingEdge] {
	slices.SortFunc(lane, func(a, b waitingEdge) int {
		return cmp.Or(cmp.Compare(a.edgeType, b.edgeType), cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to))
	})
	return func(yield func([]waitingEdge) bool) {
		start, bytes := 0, 0
		for i, edge := range lane {
			if edge.properties >= 0 {
				bytes += graph.SizeOf(w.properties[edge.properties])
			}
			if end := i + 1; end == len(lane) || lane[end].edgeType != edge.edgeType || end-start == rowsPerWrite || bytes >= bytesPerWrite {
				if !yield(lane[start:end]) {
					return
				}
				start, bytes = end, 0
			}
		}
	}
}

// writeEdges empties the window. All nodes must have been written.
func (l *loader) writeEdges(advance func(done, total int)) error {
	var done atomic.Int64
	total, rounds := len(l.window.edges), l.window.rounds(l.limits.Writers)
	l.window.edges = nil
	for _, round := range rounds {
		for _, lane := range round {
			l.writes.Go(func() error {
				for batch := range l.window.batches(lane) {
					if _, err := l.db.writeOne(l.ctx, l.edgeStatement(batch)); err != nil {
						return err
					}
					advance(int(done.Add(int64(len(batch)))), total)
				}
				return nil
			})
		}
		if err := l.wait(); err != nil {
			return err
		}
	}
	l.window = window{}
	return nil
}

func (l *loader) edgeStatement(batch []waitingEdge) Statement {
	described := slices.ContainsFunc(batch, func(edge waitingEdge) bool { return edge.properties >= 0 })
	var starts []int64
	var ends []any
	for first := 0; first < len(batch); {
		var children []any
		from := batch[first].from
		for ; first < len(batch) && batch[first].from == from; first++ {
			edge := batch[first]
			if !described {
				children = append(children, l.refs[edge.to])
				continue
			}
			var properties graph.Properties
			if edge.properties >= 0 {
				properties = l.window.properties[edge.properties]
			}
			children = append(children, []any{l.refs[edge.to], storedProperties(l.scope, properties)})
		}
		starts, ends = append(starts, l.refs[from]), append(ends, children)
	}
	data := struct {
		Edge      string
		Described bool
	}{l.scope.Types(l.window.types[batch[0].edgeType]), described}
	return render("load/edges", data, Params{"generation": l.scope.Generation, "starts": starts, "ends": ends})
}

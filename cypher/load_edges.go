package cypher

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"
	"sync/atomic"

	"collider/internal/graph"
)

// maxWriters caps LoadLimits.Writers, because the number of lanes (see rounds) grows with its square.
const maxWriters = 16

// edgeBuffer holds edges until they can be written in a good order.
type edgeBuffer struct {
	edges []waitingEdge
	// The edges hold positions in types and properties, and so stay small and free of pointers.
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

func (b *edgeBuffer) add(edge graph.Edge) {
	edgeType, known := b.typeNumber[edge.Type]
	if !known {
		edgeType = int32(len(b.types))
		b.typeNumber[edge.Type] = edgeType
		b.types = append(b.types, edge.Type)
	}
	waiting := waitingEdge{edge.From, edge.To, edgeType, -1}
	if len(edge.Properties) > 0 {
		waiting.properties = int32(len(b.properties))
		b.properties = append(b.properties, edge.Properties)
		b.bytes += graph.SizeOf(edge.Properties)
	}
	b.edges = append(b.edges, waiting)
	b.bytes += 2 * 16 // the edge takes 16 bytes, and rounds copies it
}

// rounds splits the edges into rounds, and each round into lanes that are written at
// the same time. No two lanes of a round share a node, so they never wait for each
// other's locks: the nodes fall into 2^k blocks, and in round r each lane has the
// edges between some block i and the block i xor r.
func (b *edgeBuffer) rounds(writers int) [][][]waitingEdge {
	blocks := int32(1)
	if writers > 1 && len(b.edges) > rowsPerWrite {
		blocks = 2 << bits.Len(uint(writers-1))
	}
	rounds := make([][][]waitingEdge, blocks)
	for round := range rounds {
		rounds[round] = make([][]waitingEdge, blocks)
	}
	// Consecutive nodes go to one block, since their records share a page of Neo4j's store.
	const consecutive = 512
	for _, edge := range b.edges {
		i, j := edge.from/consecutive%blocks, edge.to/consecutive%blocks
		rounds[i^j][min(i, j)] = append(rounds[i^j][min(i, j)], edge)
	}
	return rounds
}

// batches sorts a lane by type and start, so that a node's record changes in few
// transactions, and cuts it into writes of one type.
func (b *edgeBuffer) batches(lane []waitingEdge) iter.Seq[[]waitingEdge] {
	slices.SortFunc(lane, func(x, y waitingEdge) int {
		return cmp.Or(cmp.Compare(x.edgeType, y.edgeType), cmp.Compare(x.from, y.from), cmp.Compare(x.to, y.to))
	})
	return func(yield func([]waitingEdge) bool) {
		start, bytes := 0, 0
		for i, edge := range lane {
			if edge.properties >= 0 {
				bytes += graph.SizeOf(b.properties[edge.properties])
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

// writeEdges empties the buffer. All nodes must have been written.
func (l *loader) writeEdges(advance func(done, total int)) error {
	var done atomic.Int64
	total := len(l.buffer.edges)
	rounds := l.buffer.rounds(l.limits.Writers)
	l.buffer.edges = nil
	for _, round := range rounds {
		for _, lane := range round {
			l.writes.Go(func() error {
				for batch := range l.buffer.batches(lane) {
					if err := l.db.write(l.ctx, l.edgeStatement(batch)); err != nil {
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
	l.buffer = edgeBuffer{typeNumber: map[string]int32{}}
	return nil
}

// edgeStatement returns the write of a sorted batch, with the edges grouped by their start.
func (l *loader) edgeStatement(batch []waitingEdge) Statement {
	hasProperties := slices.ContainsFunc(batch, func(edge waitingEdge) bool { return edge.properties >= 0 })
	var starts []int64
	var ends []any
	for next := 0; next < len(batch); {
		var children []any
		from := batch[next].from
		for ; next < len(batch) && batch[next].from == from; next++ {
			edge := batch[next]
			switch {
			case edge.properties >= 0:
				children = append(children, []any{l.refs[edge.to], storedProperties(l.scope, l.buffer.properties[edge.properties])})
			case hasProperties:
				children = append(children, []any{l.refs[edge.to], Params{}})
			default:
				children = append(children, l.refs[edge.to])
			}
		}
		starts, ends = append(starts, l.refs[from]), append(ends, children)
	}
	data := map[string]any{"Edge": l.scope.Types(l.buffer.types[batch[0].edgeType]), "HasProperties": hasProperties}
	return render("load/edges", data, Params{"generation": l.scope.Generation, "starts": starts, "ends": ends})
}

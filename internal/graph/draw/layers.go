package draw

import (
	"cmp"
	"context"
	"slices"

	"collider/internal/graph"
)

// graphvizBudget bounds the nodes plus the crossings of an edge and a layer that
// Graphviz is given, since it cannot be interrupted. It is a few seconds' work.
const graphvizBudget = 12000

// arrange lays the graph out in layers.
func (p *picture) arrange(ctx context.Context) error {
	parents := make([][]int32, len(p.Nodes))
	for _, edge := range p.Edges {
		if !bidirected(edge) {
			parents[edge.To] = append(parents[edge.To], edge.From)
		}
	}
	layer, work := layersOf(parents), len(p.Nodes)
	for i, edge := range p.Edges {
		span := max(layer[edge.To]-layer[edge.From], layer[edge.From]-layer[edge.To], 1)
		if work += span; p.curves[i].caption != "" {
			work += span
		}
	}
	// Graphviz gives up on a few ordinary graphs, which still deserve a picture.
	if work > graphvizBudget || p.arrangeByGraphviz(ctx, work, false) != nil {
		p.stack(layer, parents)
	} else {
		p.turnIfWide(ctx, work)
	}
	return ctx.Err()
}

// turnIfWide tries the layers as columns when they are far too long as rows, and
// keeps whichever fits the smaller screen.
func (p *picture) turnIfWide(ctx context.Context, work int) {
	size := p.bounds().size()
	if size.x < 1000 || size.x < 2.5*size.y {
		return
	}
	if turned := newPicture(p.Graph); turned.arrangeByGraphviz(ctx, work, true) == nil && screenFor(turned.bounds().size()) < screenFor(size) {
		*p = *turned
	}
}

// layersOf gives each node the length of the longest path to it, passing over
// the edges that close a cycle.
func layersOf(parents [][]int32) []int {
	layer, begun, done := make([]int, len(parents)), make([]bool, len(parents)), make([]bool, len(parents))
	var visit func(node int32)
	visit = func(node int32) {
		if begun[node] {
			return
		}
		begun[node] = true
		for _, parent := range parents[node] {
			if visit(parent); done[parent] {
				layer[node] = max(layer[node], layer[parent]+1)
			}
		}
		done[node] = true
	}
	for node := range parents {
		visit(int32(node))
	}
	return layer
}

// stack centres each layer, sorted by the mean place of each node's parents,
// and joins the nodes by straight lines.
func (p *picture) stack(layer []int, parents [][]int32) {
	const gap, rowHeight = 24, 120
	rows := make([][]int, len(layer))
	for node, row := range layer {
		rows[row] = append(rows[row], node)
	}
	pull := make([]float64, len(layer))
	for depth, row := range rows {
		x := 0.0
		for _, node := range row {
			for _, parent := range parents[node] {
				pull[node] += p.boxes[parent].centre.x / float64(len(parents[node]))
			}
			x -= (p.boxes[node].width + gap) / 2
		}
		slices.SortStableFunc(row, func(a, b int) int { return cmp.Compare(pull[a], pull[b]) })
		for _, node := range row {
			p.boxes[node].centre = point{x + p.boxes[node].width/2, float64(depth * rowHeight)}
			x += p.boxes[node].width + gap
		}
	}
	p.connect(func(graph.Edge) (point, bool) { return point{}, false })
}

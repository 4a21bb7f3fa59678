package draw

import (
	"cmp"
	"context"
	"slices"

	"collider/internal/graph"
)

// maxGraphvizSize bounds the layouts that Graphviz is given, since it cannot be
// interrupted. The size of a layout is the number of nodes, plus that of the layers that
// each edge spans. The value is an estimate of what takes a few seconds.
const maxGraphvizSize = 12000

// placeInLayers puts each node in a layer below its parents.
func (p *picture) placeInLayers(ctx context.Context) error {
	parents := make([][]int32, len(p.Nodes))
	for _, edge := range p.Edges {
		if p.mark(edge) != graph.Bidirected {
			parents[edge.To] = append(parents[edge.To], edge.From)
		}
	}
	layer := layersOf(parents)
	size := len(p.Nodes)
	for i, edge := range p.Edges {
		span := max(layer[edge.To]-layer[edge.From], layer[edge.From]-layer[edge.To], 1)
		// Graphviz makes room for captions by doubling the layers.
		if p.curves[i].caption != "" {
			span *= 2
		}
		size += span
	}
	if size <= maxGraphvizSize {
		if err := p.placeByGraphviz(ctx, size, false); err == nil {
			p.turnIfWide(ctx, size)
			return ctx.Err()
		}
	}
	// The graph is too large for Graphviz, or is one of the few ordinary ones on which it fails.
	p.placeInRows(layer, parents)
	return ctx.Err()
}

// turnIfWide tries the layers as columns when they are far too long as rows, and
// keeps whichever fits the smaller screen.
func (p *picture) turnIfWide(ctx context.Context, layoutSize int) {
	size := p.bounds().size()
	if size.x < 1000 || size.x < 2.5*size.y {
		return
	}
	turned := newPicture(p.Graph)
	if err := turned.placeByGraphviz(ctx, layoutSize, true); err == nil && screenWidth(turned.bounds().size()) < screenWidth(size) {
		*p = *turned
	}
}

// layersOf gives each node the length of the longest path to it, ignoring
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
			visit(parent)
			if done[parent] {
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

// placeInRows is the layout without Graphviz. It centres each layer as a row, sorted by
// the mean x of each node's parents, and does not route edges around nodes.
func (p *picture) placeInRows(layer []int, parents [][]int32) {
	const gap, rowHeight = 24, 120
	rows := make([][]int, len(layer))
	for node, row := range layer {
		rows[row] = append(rows[row], node)
	}
	parentsX := make([]float64, len(layer))
	for depth, row := range rows {
		x := 0.0
		for _, node := range row {
			for _, parent := range parents[node] {
				parentsX[node] += p.boxes[parent].centre.x / float64(len(parents[node]))
			}
			x -= (p.boxes[node].width + gap) / 2
		}
		slices.SortStableFunc(row, func(a, b int) int { return cmp.Compare(parentsX[a], parentsX[b]) })
		for _, node := range row {
			p.boxes[node].centre = point{x + p.boxes[node].width/2, float64(depth * rowHeight)}
			x += p.boxes[node].width + gap
		}
	}
	p.connect(func(graph.Edge) (point, bool) { return point{}, false })
}

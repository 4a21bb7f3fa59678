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
	if work > graphvizBudget || p.arrangeByGraphviz(ctx, work, p.tooWide(layer)) != nil {
		p.stack(layer, parents)
	}
	return ctx.Err()
}

// tooWide reports whether a layer would be far wider than a screen, and the
// picture smaller with its layers as columns.
func (p *picture) tooWide(layer []int) bool {
	const screen, gap = 2400, 24
	rows, columns := make([]float64, len(layer)+1), make([]point, len(layer))
	for node, b := range p.boxes {
		rows[layer[node]] += b.width + gap
		columns[layer[node]] = point{max(columns[layer[node]].x, b.width+2*gap), columns[layer[node]].y + boxHeight + gap}
	}
	var turned point
	for _, column := range columns {
		turned = point{turned.x + column.x, max(turned.y, column.y)}
	}
	return slices.Max(rows) > max(screen, turned.x, turned.y)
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

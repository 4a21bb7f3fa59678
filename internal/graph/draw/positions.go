package draw

import (
	"cmp"
	"math"
	"slices"

	"collider/internal/graph"
)

// clearance leaves room for an arrow between two boxes.
const clearance = 2 * arrowLength

// placeAtPositions puts the nodes where their file had them, and reports false if
// one has no position or two have the same.
func (p *picture) placeAtPositions() bool {
	stated := make([]point, len(p.Nodes))
	bounds := emptyExtent()
	for i, node := range p.Nodes {
		x, y, ok := graph.Coordinates(node.Properties[graph.Position])
		if !ok {
			return false
		}
		stated[i] = point{x, y}
		bounds.include(stated[i], 0, 0)
	}
	side := max(bounds.size().x, bounds.size().y)
	scale, ok := p.scaleFor(stated, bounds.size())
	if !ok || side < 1e-9 || side > 1e15 {
		return false
	}
	place := func(at point) point { return point{(at.x - bounds.low.x) * scale.x, (at.y - bounds.low.y) * scale.y} }
	for i := range stated {
		p.boxes[i].centre = place(stated[i])
	}
	p.removeOverlaps()
	p.connect(func(edge graph.Edge) (point, bool) {
		x, y, ok := graph.Coordinates(edge.Properties[graph.Position])
		// A control point far outside the nodes is ignored, since it would shrink the picture.
		return place(point{x, y}), ok && (point{x, y}).minus(bounds.low).length() < 4*side
	})
	return true
}

// scaleFor returns the points for each of the file's units, along x and along y. Boxes
// are wide, so it tries a few stretches of x, and takes the one that fits the smallest
// screen. It reports false if two nodes have one position, which no scale can part.
func (p *picture) scaleFor(stated []point, size point) (best point, ok bool) {
	smallest := math.Inf(1)
	perSide := math.Sqrt(float64(len(stated)))
	for _, stretch := range []float64{1, 1.4, 2, 2.8, 4} {
		needed := p.clearingScale(stated, stretch)
		screen := screenWidth(point{size.x * stretch, size.y})
		if needed*screen < 0.95*smallest {
			// The lower bound leaves room for the edges. The upper one keeps a single close
			// pair from making the picture so large that its captions cannot be read.
			scale := min(max(needed, 170*perSide/screen), 270*perSide/screen)
			best = point{scale * stretch, scale}
			smallest = needed * screen
		}
	}
	return best, !math.IsInf(smallest, 1)
}

// clearingScale is the least scale at which all boxes are apart, in O(n²).
func (p *picture) clearingScale(stated []point, stretch float64) (scale float64) {
	for i := range stated {
		for j := range i {
			apart := stated[i].minus(stated[j])
			across := ((p.boxes[i].width+p.boxes[j].width)/2 + clearance) / math.Abs(apart.x*stretch)
			scale = max(scale, min(across, (boxHeight+clearance)/math.Abs(apart.y)))
		}
	}
	return scale
}

// removeOverlaps moves each box down until it is clear of those above it, in O(n² log n).
func (p *picture) removeOverlaps() {
	// A rounding error must not count as an overlap.
	const tolerance = 0.01
	byHeight := func(a, b *box) int { return cmp.Compare(a.centre.y, b.centre.y) }
	boxes := make([]*box, len(p.boxes))
	for i := range boxes {
		boxes[i] = &p.boxes[i]
	}
	slices.SortStableFunc(boxes, byHeight)
	for i, b := range boxes {
		column := slices.DeleteFunc(slices.Clone(boxes[:i]), func(other *box) bool {
			return math.Abs(b.centre.x-other.centre.x)+tolerance > (b.width+other.width)/2+clearance
		})
		slices.SortFunc(column, byHeight)
		for _, other := range column {
			if math.Abs(b.centre.y-other.centre.y)+tolerance < boxHeight+clearance {
				b.centre.y = other.centre.y + boxHeight + clearance
			}
		}
	}
}

var lengthOfEnd = map[graph.End]float64{graph.Arrowhead: arrowLength, graph.Circle: arrowLength}

// connect joins boxes that have their places. An edge is straight unless it has
// a control point, is bidirected, or shares both its ends with an earlier one.
func (p *picture) connect(control func(graph.Edge) (point, bool)) {
	const bend = 36
	earlier := map[[2]int32]int{}
	for i, edge := range p.Edges {
		pair := [2]int32{min(edge.From, edge.To), max(edge.From, edge.To)}
		lane := earlier[pair]
		earlier[pair]++
		from, to := p.boxes[edge.From], p.boxes[edge.To]
		if edge.From == edge.To {
			p.curves[i].loop(from, float64(lane))
			continue
		}
		via, stated := control(edge)
		if !stated {
			if p.mark(edge) == graph.Bidirected {
				lane++
			}
			// Lane 0 is the straight line. The others lie on alternate sides, ever further out.
			aside := p.boxes[pair[1]].centre.minus(p.boxes[pair[0]].centre).unit().perpendicular()
			via = from.centre.towards(to.centre, 0.5).plus(aside.times(float64(bend * ((lane + 1) / 2) * (lane%2*2 - 1))))
		}
		start, end := from.exit(via, lengthOfEnd[p.mark(edge).From]), to.exit(via, lengthOfEnd[p.mark(edge).To])
		// Between close boxes the middle may lie beyond an end, which would turn its arrow round.
		if !stated && lane == 0 {
			via = start.towards(end, 0.5)
		}
		p.curves[i].points = []point{start, start.towards(via, 2.0/3), end.towards(via, 2.0/3), end}
		p.curves[i].captionAt = start.towards(end, 0.5).towards(via, 0.5)
	}
}

// loop draws an edge from a box to itself, on its right. A higher lane reaches further out.
func (c *curve) loop(b box, lane float64) {
	side := b.centre.plus(point{b.width / 2, 0})
	reach := 36 + 14*lane
	c.points = []point{side.plus(point{0, -7}), side.plus(point{reach, -20}), side.plus(point{reach, 20}), side.plus(point{arrowLength, 9})}
	c.captionAt = side.plus(point{reach + textWidth(c.caption, edgeFont)/2, 14 * lane})
}

package draw

import "math"

type point struct{ x, y float64 }

func (p point) plus(q point) point         { return point{p.x + q.x, p.y + q.y} }
func (p point) minus(q point) point        { return point{p.x - q.x, p.y - q.y} }
func (p point) times(factor float64) point { return point{p.x * factor, p.y * factor} }
func (p point) length() float64            { return math.Hypot(p.x, p.y) }
func (p point) perpendicular() point       { return point{p.y, -p.x} }

// unit returns the vector of length 1 in the same direction. For the zero vector it points down.
func (p point) unit() point {
	if p.length() < 1e-9 {
		return point{0, 1}
	}
	return p.times(1 / p.length())
}

// towards returns the point that lies this share of the way from p to q.
func (p point) towards(q point, share float64) point { return p.plus(q.minus(p).times(share)) }

// exit returns the point that lies gap beyond the box, on the way to target.
func (b box) exit(target point, gap float64) point {
	direction := target.minus(b.centre).unit()
	inside := min(b.width/2/math.Abs(direction.x), boxHeight/2/math.Abs(direction.y))
	return b.centre.plus(direction.times(inside + gap))
}

// extent is the smallest rectangle around some points.
type extent struct{ low, high point }

func emptyExtent() extent {
	return extent{point{math.Inf(1), math.Inf(1)}, point{math.Inf(-1), math.Inf(-1)}}
}

// include grows the extent to hold a rectangle.
func (e *extent) include(centre point, width, height float64) {
	e.low = point{min(e.low.x, centre.x-width/2), min(e.low.y, centre.y-height/2)}
	e.high = point{max(e.high.x, centre.x+width/2), max(e.high.y, centre.y+height/2)}
}

func (e extent) size() point { return e.high.minus(e.low) }

// screenWidth is the width of the smallest 3:2 screen that shows this size.
func screenWidth(size point) float64 { return max(size.x, 1.5*size.y) }

package graph

import (
	"math"
	"strconv"
	"strings"
)

// Coordinates reads the value of the property Position.
func Coordinates(position any) (x, y float64, ok bool) {
	text, _ := position.(string)
	first, second, _ := strings.Cut(text, ",")
	x, errX := strconv.ParseFloat(first, 64)
	y, errY := strconv.ParseFloat(second, 64)
	return x, y, errX == nil && errY == nil && !math.IsNaN(x+y) && !math.IsInf(x+y, 0)
}

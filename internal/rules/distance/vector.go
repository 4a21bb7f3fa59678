package distance

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// vector is a list of numbers, with its Euclidean norm.
type vector struct {
	coordinates []float64
	norm        float64
}

func vectorOf(value any) (vector, bool) {
	items, ok := value.([]any)
	coordinates := make([]float64, len(items))
	for i := 0; ok && i < len(items); i++ {
		coordinates[i], ok = Number(items[i])
	}
	return vector{coordinates, floats.Norm(coordinates, 2)}, ok
}

// euclidean is the straight-line distance of two lists of one length.
func euclidean(a, b vector) (Length, bool) {
	if len(a.coordinates) != len(b.coordinates) {
		return Length{}, false
	}
	length := floats.Distance(a.coordinates, b.coordinates, 2)
	return Length{length, ratioError*length + Rounding*a.norm + Rounding*b.norm}, !math.IsNaN(length) && !math.IsInf(length, 0)
}

// cosine is 1 - the cosine of the angle between two lists of one length. A list
// of zeros has no direction, and so no distance.
func cosine(a, b vector) (Length, bool) {
	if len(a.coordinates) != len(b.coordinates) {
		return Length{}, false
	}
	length := 1 - floats.Dot(a.coordinates, b.coordinates)/(a.norm*b.norm)
	return Length{length, ratioError}, !math.IsNaN(length) && !math.IsInf(length, 0)
}

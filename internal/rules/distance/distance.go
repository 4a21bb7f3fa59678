// Package distance measures how far apart two property values are, and finds
// the pairs within a threshold without comparing them all.
//
// Start at Measures. Each distance has a file with up to three functions: one that
// prepares a value, one that measures two prepared values, and perhaps one that
// builds a filter for joins. The parser, validation and repair know a distance only
// through its entry in Measures.
package distance

import (
	"cmp"
	"math"
)

// Measures holds each distance under its name in the rule language, in lower case.
var Measures = map[string]*Measure{
	"levenshtein":  define(codePoints, levenshtein, segmentFilter, math.Inf(1)),
	"jaccard":      define(words, jaccard, prefixFilter, 1-filterMargin),
	"jaro_winkler": define(codePoints, jaroWinkler, nil, math.Inf(-1)),
	Difference:     define(quantityOf, difference, bandFilter, math.Inf(1)),
	"euclidean":    define(vectorOf, euclidean, nil, math.Inf(-1)),
	"cosine":       define(vectorOf, cosine, nil, math.Inf(-1)),
}

// Measure is a symmetric distance. It works on prepared values, so that a value
// is split or parsed once however often it is compared.
type Measure struct {
	// Prepare returns nil for a value that has no such distance to anything.
	Prepare func(value any) Prepared
	// Between reports false when the two have no distance.
	Between func(a, b Prepared) (Length, bool)
	// Index builds the filter of a similarity join, over values that are not nil.
	Index func(values []Prepared, threshold float64) Filter
	// Index may be called only with a threshold less than FiltersBelow. That is +Inf
	// if the filter works for any threshold, and -Inf if there is no filter.
	FiltersBelow float64
}

// Prepared is a value in the form that one Measure works on.
type Prepared = any

// Filter appends to a list, once each, the positions of the indexed values that
// may be within the threshold of the probe. It misses none. It is not safe for
// concurrent use.
type Filter func(list []int32, probe Prepared) []int32

// define builds a Measure from functions on its own prepared type.
func define[T any](
	prepare func(any) (T, bool),
	between func(a, b T) (Length, bool),
	index func(values []T, threshold float64) func([]int32, T) []int32,
	filtersBelow float64,
) *Measure {
	return &Measure{
		Prepare: func(value any) Prepared {
			if prepared, ok := prepare(value); ok {
				return prepared
			}
			return nil
		},
		Between: func(a, b Prepared) (Length, bool) {
			if a == nil || b == nil {
				return Length{}, false
			}
			return between(a.(T), b.(T))
		},
		Index: func(values []Prepared, threshold float64) Filter {
			typed := make([]T, len(values))
			for i, value := range values {
				typed[i] = value.(T)
			}
			filter := index(typed, max(0, threshold))
			return func(list []int32, probe Prepared) []int32 { return filter(list, probe.(T)) }
		},
		FiltersBelow: filtersBelow,
	}
}

// marks remembers which values a filter has found for the current probe. Each mark
// is the number of a probe, so that all of them can be cleared in O(1).
type marks struct {
	probeOf []int
	probe   int
}

// newMarks returns marks for this many values. Call clear before each probe.
func newMarks(values int) *marks {
	return &marks{probeOf: make([]int, values)}
}

func (m *marks) clear() {
	m.probe++
}

// appendNew appends the values that have no mark, and marks them.
func (m *marks) appendNew(list []int32, values ...int32) []int32 {
	for _, value := range values {
		if m.probeOf[value] != m.probe {
			m.probeOf[value] = m.probe
			list = append(list, value)
		}
	}
	return list
}

const (
	// Rounding is the largest relative error of one floating-point operation.
	Rounding = 0x1p-53
	// ratioError is the error allowed to a distance that is computed from ratios near 1.
	// It is a round number of about 900 times Rounding, and no derived bound.
	ratioError = 1e-13
	// filterMargin widens each filter by 100 times ratioError, so that a filter keeps
	// every pair that Compare holds to be at the threshold.
	filterMargin = 1e-11
)

// Length is a computed distance, and how far rounding may have moved it.
type Length struct {
	Value, Error float64
}

// Compare orders the length and a threshold. They are equal when rounding could
// explain the gap, so that 1 - 7/10 equals 0.3.
func (l Length) Compare(threshold float64) int {
	if math.Abs(l.Value-threshold) <= l.Error+Tolerance(threshold) {
		return 0
	}
	return cmp.Compare(l.Value, threshold)
}

// Tolerance is how far rounding may have moved a threshold from the decimal number
// that the rule spells, with room for the subtraction in Compare.
func Tolerance(threshold float64) float64 {
	return 4 * Rounding * math.Abs(threshold)
}

// Number returns an integer or a float as a float, and reports whether the value was
// a finite number.
func Number(value any) (float64, bool) {
	switch value := value.(type) {
	case int64:
		return float64(value), true
	case float64:
		return value, !math.IsNaN(value) && !math.IsInf(value, 0)
	default:
		return 0, false
	}
}

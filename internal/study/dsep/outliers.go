package dsep

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// outliers flags the values that section 13 of the paper's supplement removes:
// those whose modified z-score about the mean is above 5. Only
// a high value can be one, and none is when the median deviation is 0.
func outliers(values []float64) []bool {
	// Both numbers are the paper's.
	const scale, threshold = 0.6745, 5
	flags := make([]bool, len(values))
	if len(values) == 0 {
		return flags
	}
	mean := stat.Mean(values, nil)
	deviations := make([]float64, len(values))
	for i, value := range values {
		deviations[i] = math.Abs(value - mean)
	}
	slices.Sort(deviations)
	median := (deviations[(len(values)-1)/2] + deviations[len(values)/2]) / 2
	for i, value := range values {
		flags[i] = median > 0 && scale*(value-mean)/median > threshold
	}
	return flags
}

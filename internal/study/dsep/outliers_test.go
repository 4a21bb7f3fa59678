package dsep

import (
	"slices"
	"testing"
)

func TestOutliers(t *testing.T) {
	tens := func(n int, more ...float64) []float64 { return append(slices.Repeat([]float64{10}, n), more...) }
	for name, c := range map[string]struct {
		values []float64
		want   []int
	}{
		"none":                    {nil, nil},
		"one in nine scores 5.40": {tens(8, 500), []int{8}},
		// About the median it would score without bound.
		"one in eight scores 4.72":   {tens(7, 500), nil},
		"a low value is kept":        {tens(20, 0), nil},
		"no deviation at the median": {tens(5, 19, 1), nil},
		"two in twenty":              {tens(18, 400, 420), []int{18, 19}},
	} {
		var got []int
		for i, outlier := range outliers(c.values) {
			if outlier {
				got = append(got, i)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

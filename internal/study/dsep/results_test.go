package dsep

import (
	"math"
	"slices"
	"testing"

	"collider/api"
)

func TestAnOutlierLeavesEveryPhase(t *testing.T) {
	trial := func(generation, total float64) api.BaselineTrial {
		return api.BaselineTrial{Answer: &api.DsepAnswer{}, TimingsMS: map[string]float64{"generation": generation, "total": total}}
	}
	trials := append(slices.Repeat([]api.BaselineTrial{trial(1, 9), trial(3, 11)}, 5), trial(2.5, 900))
	got := result{}.withStatistics(trials)
	if generation := got.Phases["generation"]; got.Runs != 11 || got.Outliers != 1 || got.Phases["total"].Mean != 10 ||
		generation.Mean != 2 || math.Abs(generation.Deviation-math.Sqrt(10.0/9)) > 1e-9 {
		t.Errorf("got %+v", got)
	}
	// A run that was cut short is a fact about the method, however far out it lies.
	trials[10].Answer = nil
	if got := (result{}).withStatistics(trials); got.Outliers != 0 || !got.TimedOut {
		t.Errorf("with a time-out, got %+v", got)
	}
}

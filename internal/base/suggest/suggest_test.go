package suggest

import (
	"slices"
	"testing"
)

func TestNearest(t *testing.T) {
	names := []string{"smoke", "lung", "dysp", "Tub", "tube", "x1", "x2"}
	for name, want := range map[string]string{
		"smoek": "smoke", "SMOKE": "smoke", "tub": "Tub", "dyspnoea": "dysp", "x3": "x1", "qqqq": "", "": "",
	} {
		if got := Nearest(name, slices.Values(names)); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", name, got, want)
		}
	}
}

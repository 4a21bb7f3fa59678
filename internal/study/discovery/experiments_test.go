package discovery

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"collider/internal/rules"
)

func TestBlameFallsOnTheNodeThatIsMostOftenWrong(t *testing.T) {
	labelSize := map[string]int{"city": 2, "a": 50, "b": 50, "c": 50}
	for want, violations := range map[string][]map[string]string{
		"a b": {{"x": "city", "y": "a"}, {"x": "city", "y": "b"}},
		"c":   {{"x": "a", "y": "c"}, {"x": "c", "y": "a"}, {"x": "b", "y": "c"}, {"x": "c", "y": "b"}},
	} {
		blamed := map[string]bool{}
		for _, id := range blame(rules.Equality(rules.Property("x", "p"), rules.Property("y", "p")), violations, labelSize) {
			blamed[id] = true
		}
		if got := strings.Join(slices.Sorted(maps.Keys(blamed)), " "); got != want {
			t.Errorf("%v: blamed %s, want %s", violations, got, want)
		}
	}
}

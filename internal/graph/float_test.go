package graph_test

import (
	"encoding/json"
	"math"
	"testing"

	"collider/internal/graph"
)

func TestNumbersThatJSONLacksAreTagged(t *testing.T) {
	got, err := json.Marshal(graph.ForJSON([]any{1.5, math.Inf(1), math.Inf(-1), math.NaN()}))
	if want := `[1.5,{"float":"Infinity"},{"float":"-Infinity"},{"float":"NaN"}]`; string(got) != want {
		t.Errorf("got %s (%v), want %s", got, err, want)
	}
}

// Package graphtest generates property graphs with awkward names and values of
// every type, for property tests. Start with [Graph].
package graphtest

import (
	"maps"
	"math"
	"slices"

	"pgregory.net/rapid"

	"collider/internal/graph"
)

// awkward are names that a file format or Cypher could take for something else.
var awkward = []string{
	"007", "1.0", "null", "true", "id", "name", "labels", "label", "from", "node", "graph", "dag",
	"a b", " a", "a ", "a,b", "a;b", "a|b", "a\tb", "a\nb", "a:b", "n:int", ":ID", `"`, `\`, `\"`, "'", "'=1", "=1+1", "-1", "@x",
	"a -> b", "<->", "<b>&amp;", "`", `\u0060`, "$x", "//", "#", "é", "图", "😀", "_collider_id", "_ColliderNode",
}

// Name generates an id, a label, a type or a property name, in normal form.
func Name() *rapid.Generator[string] {
	short := rapid.StringOfN(rapid.RuneFrom([]rune("ab1 ,;:\"'\\=-<>{}[]\n")), 1, 6, -1)
	return rapid.Map(rapid.OneOf(rapid.SampledFrom(awkward), short), graph.Normalize)
}

var tagged = map[graph.Kind][]string{
	graph.Date:          {"2024-02-29", "1066-10-14"},
	graph.DateTime:      {"2024-05-31T14:30:00.000000001+02:00", "1969-12-31T23:59:59Z", "2024-10-27T02:30:00+01:00[Europe/Berlin]"},
	graph.LocalDateTime: {"2024-03-31T02:30:00", "1900-01-01T00:00:00.5"},
	graph.Time:          {"14:30:00-03:30", "00:00:00Z"},
	graph.LocalTime:     {"23:59:59.999999999"},
	graph.Duration:      {"P14M3DT4.5S", "PT-0.25S", "PT0S"},
	graph.Point:         {"{srid: 4326, x: 12.9, y: 55.6}", "{srid: 4326, x: -1, y: 0}"},
}

// Value generates a property value of any type.
func Value() *rapid.Generator[any] {
	scalars := []*rapid.Generator[any]{
		rapid.OneOf(Name(), rapid.String()).AsAny(), rapid.Int64().AsAny(), rapid.Bool().AsAny(),
		rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{1, math.Inf(1), math.Inf(-1), math.NaN()})).AsAny(),
	}
	for _, kind := range slices.Sorted(maps.Keys(tagged)) {
		tag := func(text string) any { return graph.Tagged{Kind: kind, Text: text} }
		scalars = append(scalars, rapid.Map(rapid.SampledFrom(tagged[kind]), tag))
	}
	values := append(slices.Clone(scalars),
		rapid.Map(rapid.SliceOfN(rapid.Byte(), 0, 4), graph.FromBytes).AsAny(),
		rapid.Just(graph.FromPlace(graph.Place{SRID: 9157, Coordinates: []float64{1, 2, 3}})).AsAny())
	for _, scalar := range scalars {
		values = append(values, rapid.SliceOfN(scalar, 0, 3).AsAny())
	}
	return rapid.OneOf(values...)
}

// Graph generates a property graph, with loops and parallel edges.
func Graph() *rapid.Generator[*graph.Graph] {
	properties := rapid.MapOfN(Name(), Value(), 0, 4)
	return rapid.Custom(func(t *rapid.T) *graph.Graph {
		g := &graph.Graph{}
		for _, id := range rapid.SliceOfNDistinct(Name(), 1, 6, rapid.ID).Draw(t, "ids") {
			labels := rapid.SliceOfNDistinct(Name(), 0, 2, rapid.ID).Draw(t, "labels")
			g.Nodes = append(g.Nodes, graph.Node{ID: id, Labels: labels, Properties: properties.Draw(t, "properties")})
		}
		end := rapid.Int32Range(0, int32(len(g.Nodes)-1))
		for range rapid.IntRange(0, 8).Draw(t, "edges") {
			g.Edges = append(g.Edges, graph.Edge{
				From: end.Draw(t, "from"), To: end.Draw(t, "to"), Type: Name().Draw(t, "type"), Properties: properties.Draw(t, "properties"),
			})
		}
		return g
	})
}

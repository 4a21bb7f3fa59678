package graph_test

import (
	"bytes"
	"math"
	"reflect"
	"slices"
	"testing"

	"collider/internal/graph"
)

func TestEqualityAndKeysAgree(t *testing.T) {
	date := graph.Tagged{Kind: graph.Date, Text: "2024-05-31"}
	// The values of one row are equal, and equal none of another row.
	classes := [][]any{
		{int64(1), 1.0}, {int64(0), 0.0, math.Copysign(0, -1)}, {1.5}, {math.Inf(1)}, {math.Inf(-1)},
		{int64(1 << 53), 0x1p53}, {int64(1<<53 + 1)}, {int64(math.MaxInt64)}, {0x1p63}, {int64(math.MinInt64), -0x1p63}, {-0x1p64},
		{"1"}, {""}, {"true"}, {true}, {false}, {date}, {date.Text}, {graph.Tagged{Kind: graph.Duration, Text: date.Text}},
		{[]any{}}, {[]any{""}}, {[]any{int64(1)}, []any{1.0}}, {[]any{"a", "b"}}, {[]any{"ab"}}, {[]any{"a\x00b"}},
	}
	for i, class := range classes {
		for j, others := range classes {
			for _, a := range class {
				for _, b := range others {
					samePrefix := bytes.HasPrefix(graph.AppendKey(nil, a), graph.AppendKey(nil, b))
					if graph.Equal(a, b) != (i == j) || samePrefix != (i == j) {
						t.Errorf("%#v and %#v: equal %v, one key begins the other %v", a, b, graph.Equal(a, b), samePrefix)
					}
				}
			}
		}
	}
	for _, value := range []any{nil, math.NaN(), []any{math.NaN()}} {
		if graph.Equal(value, value) {
			t.Errorf("%v equals itself", value)
		}
	}
}

func TestStorableList(t *testing.T) {
	point := func(text string) any {
		value, err := graph.ParseTagged(graph.Point, text)
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
	flat := point("{x: 1, y: 2}")
	for _, c := range []struct{ list, want []any }{
		{[]any{}, []any{}},
		{[]any{int64(1), int64(2)}, []any{int64(1), int64(2)}},
		{[]any{int64(1), 2.5}, []any{1.0, 2.5}},
		{[]any{0.5, int64(1 << 60)}, []any{0.5, 0x1p60}},
		{[]any{flat, flat}, []any{flat, flat}},
		{list: []any{0.5, int64(1<<53 + 1)}},
		{list: []any{0.5, int64(math.MaxInt64)}},
		{list: []any{"a", int64(1)}},
		{list: []any{nil}},
		{list: []any{[]any{"a"}}},
		{list: []any{graph.FromBytes([]byte{1})}},
		{list: []any{flat, point("{latitude: 1, longitude: 2}")}},
	} {
		before := slices.Clone(c.list)
		got, ok := graph.StorableList(c.list)
		if ok != (c.want != nil) || ok && !reflect.DeepEqual(got, c.want) || !reflect.DeepEqual(c.list, before) {
			t.Errorf("%#v gives %#v, %v, and is now %#v; want %#v", before, got, ok, c.list, c.want)
		}
	}
}

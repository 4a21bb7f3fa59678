package graph

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestCompressRowsAgreesWithASliceForEachRow(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.IntRange(0, 12).Draw(t, "rows")
		var rowOfItem []int32
		if rows > 0 {
			rowOfItem = rapid.SliceOf(rapid.Int32Range(0, int32(rows)-1)).Draw(t, "row of each item")
		}
		want := make([][]int, rows)
		for item, row := range rowOfItem {
			want[row] = append(want[row], item)
		}

		offsets, items := CompressRows(rows, func(builder *RowBuilder[int]) {
			for item, row := range rowOfItem {
				builder.Add(row, item)
			}
		})
		if len(offsets) != rows+1 || offsets[0] != 0 || int(offsets[rows]) != len(items) {
			t.Fatalf("%d rows of %d items have the offsets %v", rows, len(items), offsets)
		}
		for row := range rows {
			if got := items[offsets[row]:offsets[row+1]]; !slices.Equal(got, want[row]) {
				t.Errorf("row %d is %v, want %v", row, got, want[row])
			}
		}
	})
}

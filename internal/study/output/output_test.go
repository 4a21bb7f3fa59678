package output

import (
	"fmt"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"collider/internal/cli/console"
)

func TestTable(t *testing.T) {
	table := console.NewTable("graph", "runs", "ms", "note")
	table.Add("é", 3, 0.012345, "=1+1")
	table.Add("a\x1b[2J", -12, 1234.5678, nil)
	table.Add(" @x", nil, -2.5, "a,b")

	path := filepath.Join(t.TempDir(), "table.csv")
	if err := SaveCSV(path, table); err != nil {
		t.Fatal(err)
	}
	csv, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	wantText := `graph       runs      ms  note
é              3  0.0123  =1+1
"a\x1b[2J"   -12    1235
 @x                -2.50  a,b
`
	wantCSV := "graph,runs,ms,note\né,3,0.012345,'=1+1\na\x1b[2J,-12,1234.57,\n' @x,,-2.5,\"a,b\"\n"
	if diff := cmp.Diff(wantText+wantCSV, table.String()+string(csv)); diff != "" {
		t.Error(diff)
	}
}

func TestPlotsDrawTheSeriesThatHaveValues(t *testing.T) {
	figure := Plot{Title: "Times", XLabel: "graph", YLabel: "ms", LogY: true, Categories: []string{"a", "b", "c"}, Series: []Series{
		{Name: "whole", Y: []float64{0.3, 20, 5000}},
		{Name: "with gaps", Y: []float64{4, math.NaN(), 70}},
		{Name: "nothing to show", Y: []float64{0, -1, math.Inf(1)}},
	}}
	empty := Plot{LogY: true}
	for name, c := range map[string]struct {
		save func(path string) error
		want []bool
	}{
		"lines":    {figure.SaveLines, []bool{true, true, false}},
		"bars":     {figure.SaveBars, []bool{true, true, false}},
		"no lines": {empty.SaveLines, []bool{false}},
		"no bars":  {empty.SaveBars, []bool{false}},
	} {
		path := filepath.Join(t.TempDir(), name+".png")
		if err := c.save(path); err != nil {
			t.Fatal(err)
		}
		colours := coloursLeftOfLegend(t, path)
		for i, want := range c.want {
			if colours[palette[i]] != want {
				t.Errorf("%s: series %d is drawn: %v, want %v", name, i, !want, want)
			}
		}
	}
}

func TestSetLeavesAGapWhereASeriesHasNoValue(t *testing.T) {
	var figure Plot
	figure.Set("early", "a", 1)
	figure.Set("late", "b", 2)
	figure.Set("early", "c", 3)
	figure.Set("early", "a", 4)
	if got, want := fmt.Sprint(figure.Categories, figure.Series), "[a b c] [{early [4 NaN 3]} {late [NaN 2]}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func coloursLeftOfLegend(t *testing.T, path string) map[color.Color]bool {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(strings.NewReader(string(content)))
	if err != nil {
		t.Fatal(err)
	}
	colours := map[color.Color]bool{}
	for x := range picture.Bounds().Dx() * 3 / 4 {
		for y := range picture.Bounds().Dy() {
			colours[color.RGBAModel.Convert(picture.At(x, y))] = true
		}
	}
	return colours
}

package format

import (
	"io"
	"os"
	"path/filepath"
	"testing"

	"collider/internal/dataset"
	"collider/internal/graph"
	"collider/internal/settings"
)

func fileAt(role, path string) File {
	return File{Name: filepath.Base(path), Role: role, Open: func() (io.ReadCloser, error) { return os.Open(path) }}
}

func TestPublicCausalGraphs(t *testing.T) {
	for path, want := range map[string][2]int{
		"bif/asia.bif": {8, 8}, "bif/munin.bif.gz": {1041, 1397}, "bif/child.bif": {20, 25},
		"nodelink/cnsdag.json": {208, 285}, "synthetic/TR0.csv.gz": {1000, 999},
	} {
		var got graph.Graph
		_, err := Read(t.Context(), []File{fileAt("", dataset.Path(t, "causal/"+path))}, Options{}, settings.Defaults[Limits](), &got)
		if err != nil || [2]int{len(got.Nodes), len(got.Edges)} != want {
			t.Errorf("%s: %d nodes, %d edges, error %v; want %v", path, len(got.Nodes), len(got.Edges), err, want)
		}
	}
}

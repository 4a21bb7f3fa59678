package format

import (
	"context"
	"io"
	"os"
	"strings"

	"collider/internal/base/settings"
	"collider/internal/graph"
)

// File is one file of an import.
type File struct {
	// Name is what errors call the file.
	Name string
	// Role marks a table of a property graph: nodes, nodes:Label, relationships
	// or relationships:TYPE. Where it is empty, the content decides.
	Role string
	// Open is called once for each pass over the file.
	Open func() (io.ReadCloser, error)
}

// FileOf returns a file whose content is in memory.
func FileOf(name, role, content string) File {
	return File{Name: name, Role: role, Open: func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(content)), nil }}
}

// FileAt returns a file on disk.
func FileAt(path, role string) File {
	return File{Name: path, Role: role, Open: func() (io.ReadCloser, error) { return os.Open(path) }}
}

// Load reads files into memory, with no options and the default limits.
func Load(ctx context.Context, files ...File) (*graph.Graph, error) {
	g := &graph.Graph{}
	_, err := Read(ctx, files, Options{}, settings.Defaults[Limits](), g)
	return g, err
}

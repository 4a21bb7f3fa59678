package format

import (
	"cmp"
	"context"
	"io"
	"os"
	"slices"

	"collider/internal/base/fault"
	"collider/internal/base/settings"
	"collider/internal/format/codec"
	"collider/internal/format/diagrams"
	"collider/internal/format/tables"
	"collider/internal/graph"
)

// Report says how files were read.
type Report struct {
	// Format is the name of their format.
	Format string
	// Columns describes the columns of their tables.
	Columns []Column
}

// Read sends the graph in the files to the sink. Several files or sheets, or a file with a
// role, are read as tables of nodes and relationships. After an error the sink may hold part
// of the graph. Warnings and progress, in bytes, go to the trace.
func Read(ctx context.Context, files []File, options Options, limits Limits, sink graph.Sink) (Report, error) {
	chosen, err := checkOptions(options, files)
	if err != nil {
		return Report{}, err
	}
	graph.SendClass(sink, options.Class)
	pairs := &symmetrizer{Sink: sink, class: options.Class, place: map[graph.Arc]int{}}
	if options.Class == graph.PDAG || options.Class == graph.Undirected {
		sink = pairs
	}
	l := codec.NewLoader(ctx, files, options, limits, sink)
	archive := tables.Unpack(l)
	l.Examine()
	l.EachFile(l.Files, func() { leaveFence(l) })
	name := chosen.Name
	if len(l.Files) == 1 && l.File.Role == "" && name != tables.NodesAndRelationships.Name {
		chosen = choose(l, chosen)
		name = chosen.Name
	} else {
		chosen, name = tables.NodesAndRelationships, diagrams.EdgeList.Name
	}
	if l.Err == nil {
		chosen.Read(l)
	}
	pairs.flush(l)
	return Report{cmp.Or(archive, name), l.Columns}, l.Finish()
}

// checkOptions returns the format that the options name, if they name one.
func checkOptions(o Options, files []File) (chosen codec.Format, err error) {
	if o.Format != "" {
		chosen, err = lookup(o.Format, Readable())
	}
	isSingle := len(files) == 1 && files[0].Role == ""
	ofTables := []string{"", diagrams.EdgeList.Name, tables.NodesAndRelationships.Name, tables.Workbook.Name}
	switch {
	case len(files) == 0:
		err = fault.New(fault.InvalidRequest, "the request holds no file")
	case err == nil && !isSingle && !slices.Contains(ofTables, o.Format):
		err = fault.New(fault.InvalidRequest, "tables of nodes and relationships are csv, not %s; leave the format out", o.Format)
	}
	return chosen, cmp.Or(err, o.Check())
}

// Text decodes a file that holds no graph, such as a file of rules, to UTF-8. It takes
// the encodings that Read does, and its warnings go to the trace too.
func Text(ctx context.Context, file File, limits Limits) (string, error) {
	l := codec.NewLoader(ctx, []File{file}, Options{}, limits, nil)
	l.Examine()
	text := l.Text()
	return text, l.Err
}

// Load reads files into memory, with no options and the default limits.
func Load(ctx context.Context, files ...File) (*graph.Graph, error) {
	g := &graph.Graph{}
	_, err := Read(ctx, files, Options{}, settings.Defaults[Limits](), g)
	return g, err
}

// FileOf returns a file whose content is in memory.
func FileOf(name, role, content string) File { return codec.FileOf(name, role, content) }

// FileAt returns a file on disk.
func FileAt(path, role string) File {
	return File{Name: path, Role: role, Open: func() (io.ReadCloser, error) { return os.Open(path) }}
}

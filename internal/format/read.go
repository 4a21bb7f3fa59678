package format

import (
	"cmp"
	"context"
	"io"
	"os"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/base/settings"
	"collider/internal/format/codec"
	"collider/internal/format/tables"
	"collider/internal/graph"
)

// Read sends the graph in the files to the sink, and returns the name of their format.
// Several files, or one with a role, are read as tables of nodes and relationships.
// After an error the sink may hold part of the graph. Warnings and progress, in bytes,
// go to the trace.
func Read(ctx context.Context, files []File, options Options, limits Limits, sink graph.Sink) (string, error) {
	chosen, err := checkOptions(options, files)
	if err != nil {
		return "", err
	}
	graph.SendClass(sink, options.Class)
	pairs := &symmetrizer{Sink: sink, class: options.Class, place: map[graph.Arc]int{}}
	if options.Class == graph.PDAG || options.Class == graph.Undirected {
		sink = pairs
	}
	l := codec.NewLoader(ctx, files, options, limits, sink)
	if isSingle(files) {
		// Head refuses an empty file, which must not replace a graph whatever its format.
		head, _ := l.Head()
		if options.Format == "" {
			chosen = detect(l, codec.TrimLeadingComments(head))
		}
	} else {
		chosen = tables.NodesAndRelationships
	}
	if l.Err == nil {
		chosen.Read(l)
	}
	pairs.flush(l)
	return chosen.Name, l.Finish()
}

func isSingle(files []File) bool { return len(files) == 1 && files[0].Role == "" }

// checkOptions returns the format that the options name, if they name one.
func checkOptions(o Options, files []File) (chosen codec.Format, err error) {
	if o.Format != "" {
		chosen, err = lookup(o.Format, Readable())
	}
	switch {
	case len(files) == 0:
		err = fault.New(fault.InvalidRequest, "the request holds no file")
	case err != nil:
	case !isSingle(files) && o.Format != "" && o.Format != tables.NodesAndRelationships.Name:
		err = fault.New(fault.InvalidRequest, "tables of nodes and relationships are csv, not %s; leave the format out", o.Format)
	case o.Orientation != "" && o.Orientation != "row" && o.Orientation != "column":
		err = fault.New(fault.InvalidRequest, "orientation is row or column, not %q", o.Orientation)
	}
	return chosen, cmp.Or(err, o.Class.Check())
}

// Text decodes a file that holds no graph, such as a file of rules, to UTF-8. It takes
// the encodings that Read does, and its warnings go to the trace too.
func Text(ctx context.Context, file File, limits Limits) (string, error) {
	l := codec.NewLoader(ctx, []File{file}, Options{}, limits, nil)
	var text strings.Builder
	l.Preview(func(stream *codec.Stream) {
		_, err := io.Copy(&text, stream)
		l.Check(err)
	})
	return text.String(), l.Err
}

// Load reads files into memory, with no options and the default limits.
func Load(ctx context.Context, files ...File) (*graph.Graph, error) {
	g := &graph.Graph{}
	_, err := Read(ctx, files, Options{}, settings.Defaults[Limits](), g)
	return g, err
}

// FileOf returns a file whose content is in memory.
func FileOf(name, role, content string) File {
	return File{Name: name, Role: role, Open: func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(content)), nil }}
}

// FileAt returns a file on disk.
func FileAt(path, role string) File {
	return File{Name: path, Role: role, Open: func() (io.ReadCloser, error) { return os.Open(path) }}
}

package format

import (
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

type (
	// File is one file of an import.
	File = codec.File
	// Limits bounds what one import may hold.
	Limits = codec.Limits
	// Options say what the content of a file leaves open.
	Options = codec.Options
)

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

// Read sends the graph in the files to the sink, and returns their format.
// After an error the sink may hold part of the graph. Warnings and progress, in
// bytes, go to the trace.
func Read(ctx context.Context, files []File, options Options, limits Limits, sink graph.Sink) (string, error) {
	if err := checkOptions(options, files); err != nil {
		return "", err
	}
	l := codec.NewLoader(ctx, options, limits, sink)
	inputs, err := l.Survey(files)
	if err != nil {
		return "", err
	}
	name := "csv"
	if isLone(files) {
		name, err = readLone(l, inputs[0])
	} else {
		err = tables.ReadTables(l, inputs)
	}
	if err == nil {
		err = l.Finish()
	}
	return name, err
}

func isLone(files []File) bool { return len(files) == 1 && files[0].Role == "" }

func readLone(l *codec.Loader, in *codec.Input) (name string, err error) {
	l.Begin(in)
	// An empty file is an error in any format: it must not replace a graph.
	head, _, err := l.Head()
	if err != nil {
		return "", err
	}
	if name = l.Options.Format; name == "" {
		if name, err = detect(l, head); err != nil {
			return "", err
		}
	}
	return name, readers[name](l)
}

func checkOptions(o Options, files []File) error {
	switch {
	case len(files) == 0:
		return fault.New(fault.InvalidRequest, "the request holds no file")
	case o.Format != "" && readers[o.Format] == nil:
		return unknownFormat(o.Format, Readable())
	case !isLone(files) && o.Format != "" && o.Format != "csv":
		return fault.New(fault.InvalidRequest, "tables of nodes and relationships are csv, not %s; leave the format out", o.Format)
	case o.Orientation != "" && o.Orientation != "row" && o.Orientation != "column":
		return fault.New(fault.InvalidRequest, "orientation is row or column, not %q", o.Orientation)
	}
	return nil
}

// Text returns a file that holds no graph, such as one of rules, as UTF-8. It
// takes the encodings that Read does, and its warnings go to the trace too.
func Text(ctx context.Context, file File, limits Limits) (string, error) {
	l := codec.NewLoader(ctx, Options{}, limits, nil)
	inputs, err := l.Survey([]File{file})
	if err != nil {
		return "", err
	}
	l.Begin(inputs[0])
	s, err := l.Skim()
	if err != nil {
		return "", err
	}
	defer s.Close()
	text, err := io.ReadAll(s)
	return string(text), err
}

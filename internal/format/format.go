// Package format reads graphs from the files that people have, and writes them.
//
// Every reader takes its text from one layer (input and stream), which undoes
// gzip, encodings and line ends, and gives its graph to one loader, which
// normalizes names and enforces the limits.
package format

import (
	"bufio"
	"context"
	"io"
	"maps"
	"slices"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/base/settings"
	"collider/internal/format/codec"
	"collider/internal/format/diagrams"
	"collider/internal/format/propertygraphs"
	"collider/internal/format/tables"
	"collider/internal/graph"
)

var readers = map[string]func(*codec.Loader) error{
	"bif":         diagrams.ReadBIF,
	"csv":         diagrams.ReadCSV,
	"dagitty":     diagrams.ReadDagitty,
	"dot":         diagrams.ReadDOT,
	"gml":         propertygraphs.ReadGML,
	"graphml":     propertygraphs.ReadGraphML,
	"json":        propertygraphs.ReadJSON,
	"matrix":      diagrams.ReadMatrix,
	"modelstring": diagrams.ReadModelString,
	"nodelink":    propertygraphs.ReadNodeLink,
	"xmlbif":      diagrams.ReadXMLBIF,
}

// Readable lists the formats that Read takes.
func Readable() []string { return slices.Sorted(maps.Keys(readers)) }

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

func unknownFormat(name string, known []string) error {
	unknown := fault.New(fault.InvalidRequest, "the format %q is not one of %s", name, strings.Join(known, ", "))
	return unknown.Suggest(name, slices.Values(known))
}

// Output is a format that Write can produce.
type Output struct {
	MediaType string
	// Extension includes the dot.
	Extension string

	write func(context.Context, *bufio.Writer, graph.Source) error
}

var outputs = map[string]Output{
	"csv":     {"text/csv; charset=utf-8", ".csv", codec.Whole(diagrams.WriteCSV)},
	"dagitty": {"text/plain; charset=utf-8", ".dagitty", codec.Whole(diagrams.WriteDagitty)},
	"dot":     {"text/vnd.graphviz; charset=utf-8", ".dot", codec.Whole(diagrams.WriteDOT)},
	"graphml": {"application/graphml+xml", ".graphml", codec.Whole(propertygraphs.WriteGraphML)},
	"json":    {"application/json", ".json", propertygraphs.WriteJSON},
}

// Writable lists the formats that Write produces.
func Writable() []string { return slices.Sorted(maps.Keys(outputs)) }

// OutputOf describes one of the Writable formats.
func OutputOf(format string) (Output, error) {
	output, known := outputs[format]
	if !known {
		return Output{}, unknownFormat(format, Writable())
	}
	return output, nil
}

// Write writes a graph in one of the Writable formats. The source is read once,
// and must send all its nodes before its first edge.
func Write(ctx context.Context, w io.Writer, format string, source graph.Source) error {
	output, err := OutputOf(format)
	if err != nil {
		return err
	}
	// A bufio.Writer keeps its first error, so the writers leave theirs to Flush.
	buffered := bufio.NewWriterSize(w, codec.BufferSize)
	if err := output.write(ctx, buffered, source); err != nil {
		return err
	}
	return buffered.Flush()
}

// Load reads files into memory, with no options and the default limits.
func Load(ctx context.Context, files ...File) (*graph.Graph, error) {
	g := &graph.Graph{}
	_, err := Read(ctx, files, Options{}, settings.Defaults[Limits](), g)
	return g, err
}

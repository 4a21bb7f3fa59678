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
	"collider/internal/graph"
)

// Limits bounds what one import may hold.
type Limits struct {
	MaxTextSize    settings.Bytes `name:"max-text-size" default:"4GiB" help:"Largest size of the files of one import, after decompression."`
	MaxFiles       int            `name:"max-import-files" default:"1000" help:"Most files in one import."`
	MaxExpansion   int            `name:"max-gzip-expansion" default:"200" help:"Most times that gzip may expand a file, once its text is past --max-record-size."`
	MaxRecordSize  settings.Bytes `name:"max-record-size" default:"16MiB" help:"Largest single row, element or value in a file."`
	MaxNesting     int            `name:"max-file-nesting" default:"100" help:"Deepest nesting of groups, lists or elements in a file."`
	MaxNameLength  int            `name:"max-name-length" default:"4096" help:"Most bytes in a node id, label, edge type or property name."`
	MaxSchemaNames int            `name:"max-schema-names" default:"5000" help:"Most distinct labels, edge types and property names in an imported graph."`
	MaxColumns     int            `name:"max-columns" default:"50000" help:"Most columns in a table or a matrix."`
	MaxNodes       int            `name:"max-nodes" default:"20000000" help:"Most nodes in an imported graph."`
	MaxEdges       int            `name:"max-edges" default:"100000000" help:"Most edges in an imported graph."`
	MaxGroupEdges  int            `name:"max-group-edges" default:"1000000" help:"Most edges that the groups of a dagitty or DOT file, such as {a b} -> {c d}, may expand to."`
}

// Options settle what the content leaves open. The zero value guesses nothing:
// an ambiguous file is an error.
type Options struct {
	// Format is one of Readable, or empty to detect it.
	Format string
	// Header says whether an edge list without a known header has one.
	Header *bool
	// Orientation is where a matrix has its causes: "row" (the default) or "column".
	Orientation string
}

var readers = map[string]func(*loader) error{
	"bif":         readBIF,
	"csv":         readCSV,
	"dagitty":     readDagitty,
	"dot":         readDOT,
	"gml":         readGML,
	"graphml":     readGraphML,
	"json":        readJSON,
	"matrix":      readMatrix,
	"modelstring": readModelString,
	"nodelink":    readNodeLink,
	"xmlbif":      readXMLBIF,
}

// Readable lists the formats that Read takes.
func Readable() []string { return slices.Sorted(maps.Keys(readers)) }

// Read sends the graph in the files to the sink, and returns their format.
// After an error the sink may hold part of the graph. Warnings and progress, in
// bytes, go to the trace.
func Read(ctx context.Context, files []File, options Options, limits Limits, sink graph.Sink) (string, error) {
	if err := options.check(files); err != nil {
		return "", err
	}
	l := newLoader(ctx, options, limits, sink)
	inputs, err := l.survey(files)
	if err != nil {
		return "", err
	}
	name := "csv"
	if isLone(files) {
		name, err = l.readLone(inputs[0])
	} else {
		err = l.readTables(inputs)
	}
	if err == nil {
		err = l.finish()
	}
	return name, err
}

func isLone(files []File) bool { return len(files) == 1 && files[0].Role == "" }

func (l *loader) readLone(in *input) (name string, err error) {
	l.begin(in)
	// An empty file is an error in any format: it must not replace a graph.
	head, _, err := l.head()
	if err != nil {
		return "", err
	}
	if name = l.options.Format; name == "" {
		if name, err = l.detect(head); err != nil {
			return "", err
		}
	}
	return name, readers[name](l)
}

func (o Options) check(files []File) error {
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
	"csv":     {"text/csv; charset=utf-8", ".csv", whole(writeCSV)},
	"dagitty": {"text/plain; charset=utf-8", ".dagitty", whole(diagramWriter{dagitty: true}.write)},
	"dot":     {"text/vnd.graphviz; charset=utf-8", ".dot", whole(diagramWriter{}.write)},
	"graphml": {"application/graphml+xml", ".graphml", whole(writeGraphML)},
	"json":    {"application/json", ".json", writeJSON},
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
	buffered := bufio.NewWriterSize(w, bufferSize)
	if err := output.write(ctx, buffered, source); err != nil {
		return err
	}
	return buffered.Flush()
}

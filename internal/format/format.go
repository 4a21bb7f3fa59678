// Package format reads graphs from files and writes them.
//
// This package holds the entry points: Read, Load, Write and the detection of a format.
// The readers and writers are in diagrams, tables and propertygraphs, and what they
// share is in codec. Start with Read, in read.go.
//
// To add a format, declare a codec.Format in a new file of one of those folders, and
// list it in formats.
package format

import (
	"bufio"
	"context"
	"io"
	"slices"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/format/codec"
	"collider/internal/format/diagrams"
	"collider/internal/format/propertygraphs"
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
	// Column says how a column of a table was read.
	Column = codec.Column
	// Output describes the files of a format that Write produces.
	Output = codec.Output
)

// formats lists every format in the order in which detection tries them. Where one file
// can match two, the more specific comes first: XMLBIF before GraphML, for example.
var formats = []codec.Format{
	diagrams.DOT,
	diagrams.Dagitty,
	diagrams.Matrix,
	propertygraphs.NodeLink,
	propertygraphs.JSON,
	diagrams.XMLBIF,
	diagrams.XDSL,
	propertygraphs.GraphML,
	diagrams.BIF,
	propertygraphs.GML,
	diagrams.Hugin,
	diagrams.Mermaid,
	diagrams.ModelString,
	diagrams.Tetrad,
	diagrams.R,
	diagrams.EdgeList,
	tables.NodesAndRelationships,
	tables.Workbook,
}

// Readable lists the formats that Read takes.
func Readable() []string { return names(func(f codec.Format) bool { return f.Read != nil }) }

// Writable lists the formats that Write produces.
func Writable() []string { return names(func(f codec.Format) bool { return f.Output.Write != nil }) }

func names(include func(codec.Format) bool) (sorted []string) {
	for _, f := range formats {
		if include(f) {
			sorted = append(sorted, f.Name)
		}
	}
	slices.Sort(sorted)
	return sorted
}

// lookup returns the format of this name, which must be one of the allowed names.
func lookup(name string, allowed []string) (codec.Format, error) {
	if !slices.Contains(allowed, name) {
		unknown := fault.New(fault.InvalidRequest, "the format %q is not one of %s", name, strings.Join(allowed, ", "))
		return codec.Format{}, unknown.Suggest(name, slices.Values(allowed))
	}
	return formats[slices.IndexFunc(formats, func(f codec.Format) bool { return f.Name == name })], nil
}

// OutputOf describes one of the Writable formats.
func OutputOf(name string) (Output, error) {
	f, err := lookup(name, Writable())
	return f.Output, err
}

// Write writes a graph in one of the Writable formats. The source is read once, and must
// send its class first, and all its nodes before its first edge.
func Write(ctx context.Context, w io.Writer, name string, source graph.Source) error {
	output, err := OutputOf(name)
	if err != nil {
		return err
	}
	// A bufio.Writer keeps its first error, so the writers leave theirs to Flush.
	buffered := bufio.NewWriterSize(w, codec.BufferSize)
	if err := output.Write(ctx, buffered, source); err != nil {
		return err
	}
	return buffered.Flush()
}

// Package codec holds what the readers and writers of all formats share.
//
// A reader is a function of a Loader, so start with loader.go. The loader gives it the
// file as UTF-8 text (encoding.go, stream.go), as tokens (lexer.go) or as XML elements
// (xml.go), and takes its nodes and edges, whose names and numbers it checks. Property
// values are parsed in value.go, roles.go and marks.go know the spellings of roles and
// directions, and write.go has the helpers for writers.
package codec

import (
	"bufio"
	"context"
	"io"
	"regexp"

	"collider/internal/base/settings"
	"collider/internal/graph"
)

// Format is one file format: how to recognize it, read it and write it.
type Format struct {
	// Name is what a request calls the format.
	Name string
	// Signature matches the start of a file, after any comments. It may be nil.
	Signature *regexp.Regexp
	// Anywhere is true if the signature may match further down, and so also inside a table's cell.
	Anywhere bool
	// Confirm, if it is set, examines a file whose signature another format shares.
	Confirm func(*Loader) bool
	// Read gives the graph in the loader's current file to the loader, or makes it fail.
	Read func(*Loader)
	// Output is zero for a format that is only read.
	Output Output
}

// Output describes the files of a format that can be written.
type Output struct {
	MediaType string
	// Extension includes the dot.
	Extension string
	// Write may ignore the errors of the bufio.Writer, which its caller flushes.
	Write func(context.Context, *bufio.Writer, graph.Source) error
}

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

// Limits bounds what one import may hold.
type Limits struct {
	MaxTextSize    settings.Bytes `name:"max-text-size" default:"4GiB" help:"Largest size of the files of one import, after decompression."`
	MaxFiles       int            `name:"max-import-files" default:"1000" help:"Most files in one import."`
	MaxExpansion   int            `name:"max-gzip-expansion" default:"200" help:"Most times that gzip or zip may expand a file, once its text is past --max-record-size."`
	MaxUnzipped    settings.Bytes `name:"max-unzipped-size" default:"1GiB" help:"Largest size of a workbook or a zip of tables, once unpacked."`
	MaxRecordSize  settings.Bytes `name:"max-record-size" default:"16MiB" help:"Largest single row, element or value in a file."`
	MaxNesting     int            `name:"max-file-nesting" default:"100" help:"Deepest nesting of groups, lists or elements in a file."`
	MaxNameLength  int            `name:"max-name-length" default:"4096" help:"Most bytes in a node id, label, edge type or property name."`
	MaxSchemaNames int            `name:"max-schema-names" default:"5000" help:"Most distinct labels, edge types and property names in an imported graph."`
	MaxColumns     int            `name:"max-columns" default:"50000" help:"Most columns in a table or a matrix."`
	MaxNodes       int            `name:"max-nodes" default:"20000000" help:"Most nodes in an imported graph."`
	MaxEdges       int            `name:"max-edges" default:"100000000" help:"Most edges in an imported graph."`
	MaxGroupEdges  int            `name:"max-group-edges" default:"1000000" help:"Most edges that the groups of a dagitty or DOT file, such as {a b} -> {c d}, may expand to."`
}

// Column says how one column of a table was read.
type Column struct {
	// Table is the file, with the sheet of a workbook.
	Table, Name, Type, ReadAs string
	// Doubts are the guesses that could be wrong.
	Doubts []string
}

package codec

import (
	"io"

	"collider/internal/base/settings"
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

package codec

import (
	"io"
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

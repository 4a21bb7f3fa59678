package format

import (
	"bufio"
	"context"
	"io"
	"maps"
	"slices"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// Output is a format that Write can produce.
type Output struct {
	MediaType string
	// Extension includes the dot.
	Extension string

	write func(context.Context, *bufio.Writer, graph.Source) error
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

package catalog

import (
	"context"
	"io"
	"os"

	"collider/internal/format"
	"collider/internal/graph"
	"collider/internal/graph/draw"
)

// Export writes one whole version of a graph to a file, which it may empty and
// begin again. The format is svg or one of format.Writable.
func (c *Catalog) Export(ctx context.Context, name, formatName string, file *os.File) (format.Output, error) {
	return Read(ctx, c, name, func(view *View) (format.Output, error) {
		if err := file.Truncate(0); err != nil {
			return format.Output{}, err
		}
		if _, err := file.Seek(0, io.SeekStart); err != nil {
			return format.Output{}, err
		}
		if formatName == "svg" {
			return format.Output{MediaType: "image/svg+xml", Extension: ".svg"}, c.drawWhole(ctx, view, file)
		}
		output, err := format.OutputOf(formatName)
		if err != nil {
			return output, err
		}
		return output, format.Write(ctx, file, formatName, view.Source(ctx))
	})
}

func (c *Catalog) drawWhole(ctx context.Context, view *View, w io.Writer) error {
	summary, err := view.Summary(ctx)
	if err != nil {
		return err
	}
	if err := c.limits.Draw.Check(summary.Nodes, summary.Edges); err != nil {
		return err
	}
	var g graph.Graph
	if err := view.Source(ctx)(&g); err != nil {
		return err
	}
	return draw.SVG(ctx, w, &g, c.limits.Draw)
}

package catalog

import (
	"context"
	"io"
	"os"

	"collider/internal/format"
)

// Export writes one whole version of a graph to a file, which it may empty and
// begin again.
func (c *Catalog) Export(ctx context.Context, name, formatName string, file *os.File) error {
	_, err := Read(ctx, c, name, func(view *View) (struct{}, error) {
		if err := file.Truncate(0); err != nil {
			return struct{}{}, err
		}
		if _, err := file.Seek(0, io.SeekStart); err != nil {
			return struct{}{}, err
		}
		return struct{}{}, format.Write(ctx, file, formatName, view.Source(ctx))
	})
	return err
}

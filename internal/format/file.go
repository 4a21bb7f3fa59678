package format

import (
	"io"
	"os"
	"strings"

	"collider/internal/format/codec"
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

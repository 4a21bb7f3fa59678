package tables

import (
	"archive/zip"
	"bytes"
	"io"
	"math"
	"path"
	"regexp"
	"slices"
	"strings"

	"collider/internal/format/codec"
)

// Workbook is Excel's .xlsx. Unpack turns its sheets into tables, so its reader only meets other files.
var Workbook = codec.Format{Name: "xlsx", Read: func(l *codec.Loader) { l.Fail("this is no .xlsx workbook; leave the format out") }}

// Unpack replaces each workbook among the loader's files with its sheets, and each zip of
// tables with those. It returns the format of the last such file, or "".
func Unpack(l *codec.Loader) (format string) {
	var files []*codec.Input
	l.EachFile(l.Files, func() {
		content := l.Zip()
		if content == nil || l.Err != nil {
			files = append(files, l.File)
			return
		}
		archive := openZip(l, content)
		switch {
		case archive == nil:
		case slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasSuffix(f.Name, "workbook.xml") }):
			files, format = append(files, sheetsOf(l, archive, content)...), Workbook.Name
		default:
			files, format = append(files, tablesOf(l, archive)...), NodesAndRelationships.Name
		}
		if len(files) > l.Limits.MaxFiles {
			l.FailLimit("--max-import-files", "the import has more than %d files and sheets", l.Limits.MaxFiles)
		}
	})
	if l.Err == nil {
		l.Files = files
	}
	return format
}

const damagedZip = "this Excel workbook or zip archive is damaged or cut short; save or download it again"

// openZip checks the sizes that a zip declares, which is enough: package zip reads no further.
func openZip(l *codec.Loader, content []byte) *zip.Reader {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		l.Check(l.ErrorAt(0, damagedZip).Because(err))
		return nil
	}
	var size uint64
	for _, file := range archive.File {
		size += min(file.UncompressedSize64, math.MaxUint64-size)
	}
	if l.CheckUnzipped(size); size > uint64(l.Limits.MaxRecordSize) && size/uint64(len(content)) > uint64(l.Limits.MaxExpansion) {
		l.FailLimit("--max-gzip-expansion", "the file expands more than %d times; send its tables as CSV files", l.Limits.MaxExpansion)
	}
	if l.Err != nil {
		return nil
	}
	return archive
}

var (
	exportedTable = regexp.MustCompile(`^(` + nodesRole + `|` + edgesRole + `)\b.*\.csv$`)
	// otherZips are the formats that are a zip, by a file that they have.
	otherZips = map[string]string{
		"content.xml":       "an OpenDocument file, such as .ods",
		"xl/workbook.bin":   "an Excel workbook in the binary .xlsb format",
		"word/document.xml": "a Word document",
	}
)

// tablesOf returns the files of a zip that an export made. It refuses any other.
func tablesOf(l *codec.Loader, archive *zip.Reader) (files []*codec.Input) {
	for _, file := range archive.File {
		if kind := otherZips[file.Name]; kind != "" {
			l.Fail("this is %s, which Collider does not read; save it as .xlsx or as CSV", kind)
		} else if strings.HasSuffix(file.Name, ".npy") {
			l.Fail("this is a zip of NumPy arrays, which Collider does not read; save the array as CSV")
		}
	}
	for _, file := range archive.File {
		name := path.Base(file.Name)
		if file.FileInfo().IsDir() || strings.HasPrefix(name, ".") {
			continue
		}
		if !exportedTable.MatchString(name) {
			files = nil
			break
		}
		files = append(files, &codec.Input{File: codec.FileOf(name, "", readEntry(l, file))})
	}
	if len(files) == 0 {
		l.Fail("this is a zip archive, but neither a workbook nor an export of Collider's; unpack it, and import the files")
	}
	return files
}

func readEntry(l *codec.Loader, file *zip.File) string {
	var text strings.Builder
	withEntry(l, file, func(entry io.Reader) error {
		_, err := io.Copy(&text, entry)
		return err
	})
	return text.String()
}

// withEntry takes any error of read for damage.
func withEntry(l *codec.Loader, file *zip.File, read func(io.Reader) error) {
	if l.Stopped() {
		return
	}
	entry, err := file.Open()
	if err == nil {
		defer entry.Close()
		err = read(entry)
	}
	if err != nil {
		l.Check(l.ErrorAt(0, damagedZip).Because(err))
	}
}

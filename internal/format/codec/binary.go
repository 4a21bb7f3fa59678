package codec

import (
	"bufio"
	"bytes"
	"io"
)

// zipMagic begins a zip archive, and so a workbook.
const zipMagic = "PK\x03\x04"

var binaryKinds = map[string]string{
	zipMagic:              "a zip archive",
	"\xd0\xcf\x11\xe0":    "an Excel workbook in the old .xls format, or with a password",
	"\x93NUMPY":           "a NumPy array",
	"PAR1\x15":            "a Parquet file",
	"ARROW1\x00":          "an Arrow or Feather file",
	"\x89HDF":             "an HDF5 file",
	"\x80\x04\x95":        "a Python pickle",
	"\x80\x05\x95":        "a Python pickle",
	"X\n\x00\x00\x00":     "an RDS file of R",
	"RDX2\nX":             "an RData file",
	"RDX3\nX":             "an RData file",
	"<stata_dta>":         "a Stata file",
	"$FL2":                "an SPSS file",
	"SQLite format 3\x00": "an SQLite database",
	"%PDF-":               "a PDF document",
	"\x89PNG":             "an image",
	"\xff\xd8\xff":        "an image",
	"\x28\xb5\x2f\xfd":    "a zstd archive",
	"\xfd7zXZ":            "an xz archive",
	"BZh91AY":             "a bzip2 archive",
	"\x1f\x8b":            "a gzip archive inside a gzip archive",
}

// binaryKind names a binary format by its magic number. It is empty for any other start.
func binaryKind(start []byte) string {
	for magic, kind := range binaryKinds {
		if bytes.HasPrefix(start, []byte(magic)) {
			return kind
		}
	}
	return ""
}

// Zip returns the bytes of the current file if it is a zip archive, and otherwise nil.
func (l *Loader) Zip() []byte {
	raw, err := l.openBytes()
	if err != nil {
		l.Check(err)
		return nil
	}
	defer raw.Close()
	buffered := bufio.NewReader(raw)
	if magic, _ := buffered.Peek(len(zipMagic)); string(magic) != zipMagic {
		return nil
	}
	content, err := io.ReadAll(io.LimitReader(buffered, int64(l.Limits.MaxUnzipped)+1))
	l.Check(err)
	l.CheckUnzipped(uint64(len(content)))
	return content
}

// CheckUnzipped refuses a workbook or a zip of this size, if that is past the limit.
func (l *Loader) CheckUnzipped(size uint64) {
	if size > uint64(l.Limits.MaxUnzipped) {
		l.FailLimit("--max-unzipped-size", "the file unpacks to more than %s; send its tables as CSV files", l.Limits.MaxUnzipped)
	}
}

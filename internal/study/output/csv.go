// Package output writes the CSV files and the plots of the experiments.
package output

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"strconv"
	"strings"

	"collider/internal/cli/console"
)

// WriteCSV writes the table with six digits to a fraction. No text in it can
// start a spreadsheet formula.
func WriteCSV(w io.Writer, t *console.Table) error {
	precise := func(value float64) string { return strconv.FormatFloat(value, 'g', 6, 64) }
	return csv.NewWriter(w).WriteAll(t.Cells(inert, precise))
}

// SaveCSV is WriteCSV to a file.
func SaveCSV(path string, t *console.Table) error {
	var content bytes.Buffer
	if err := WriteCSV(&content, t); err != nil {
		return err
	}
	return save(path, &content)
}

func save(path string, content io.WriterTo) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = content.WriteTo(file)
	return errors.Join(err, file.Close())
}

// inert puts an apostrophe before text that a spreadsheet would evaluate.
func inert(text string) string {
	if start := strings.TrimSpace(text); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
		return "'" + text
	}
	return text
}

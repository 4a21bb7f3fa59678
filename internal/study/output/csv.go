// Package output writes the CSV files and the plots of the experiments. Start at
// SaveCSV and Plot.
package output

import (
	"bytes"
	"encoding/csv"
	"os"
	"strconv"
	"strings"

	"collider/internal/cli/console"
)

// SaveCSV writes a table to a file, with six digits to a fraction. No text in it
// can start a spreadsheet formula.
func SaveCSV(path string, table *console.Table) error {
	sixDigits := func(value float64) string { return strconv.FormatFloat(value, 'g', 6, 64) }
	var content bytes.Buffer
	if err := csv.NewWriter(&content).WriteAll(table.Cells(escapeFormula, sixDigits)); err != nil {
		return err
	}
	return os.WriteFile(path, content.Bytes(), 0o666)
}

// escapeFormula puts an apostrophe before text that a spreadsheet would evaluate.
func escapeFormula(text string) string {
	if start := strings.TrimSpace(text); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
		return "'" + text
	}
	return text
}

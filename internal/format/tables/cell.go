package tables

import (
	"bufio"
	"math"
	"strings"

	"collider/internal/format/codec"
)

// Cell spells a value as a cell of a CSV file. A nil value is an empty cell. What a
// spreadsheet would run as a formula is escaped with an apostrophe.
func Cell(value any) string {
	if value == nil {
		return ""
	}
	text := strings.ReplaceAll(codec.PlainText(value), "\x00", "\ufffd")
	if isEscaped(value) {
		text = "'" + text
	}
	return quoteCell(text)
}

func isEscaped(value any) bool {
	switch value := value.(type) {
	case int64:
		return false
	case float64:
		// A spreadsheet reads -1 as a number, but -Infinity as a formula.
		return math.IsInf(value, -1)
	}
	return startsFormula(codec.PlainText(value))
}

// quoteCell quotes text with any of the separators, since a spreadsheet that split the cell
// there could find a formula behind it.
func quoteCell(text string) string {
	if strings.ContainsAny(text, separators+"\"\r\n") || text != strings.TrimSpace(text) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// WriteRow writes cells that Cell has spelled.
func WriteRow(out *bufio.Writer, cells []string) {
	_, _ = out.WriteString(strings.Join(cells, ",") + "\n")
}

// startsFormula reports whether a spreadsheet would run the cell, or would once
// its leading apostrophes were gone.
func startsFormula(cell string) bool {
	cell = strings.TrimLeft(cell, "' ")
	return cell != "" && strings.ContainsRune("=+-@\t\r\n", rune(cell[0]))
}

// unescapeFormula removes the apostrophe that Cell puts before a formula.
func unescapeFormula(cell string) string {
	if strings.HasPrefix(cell, "'") && startsFormula(cell) {
		return cell[1:]
	}
	return cell
}

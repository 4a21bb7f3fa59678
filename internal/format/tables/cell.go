package tables

import (
	"strings"

	"collider/internal/format/codec"
)

// Cell spells a value as a cell of a CSV file. A nil value is an empty cell.
func Cell(value any) string {
	text := codec.PlainText(value)
	switch value.(type) {
	case nil:
		return ""
	case int64, float64:
		// A spreadsheet reads -1 as a number, but -Infinity as a formula.
		if text != "-Infinity" {
			return text
		}
	}
	return TextCell(text)
}

// TextCell is Cell for text. What a spreadsheet would run as a formula is escaped with an
// apostrophe. Text with any of the separators is quoted, since a spreadsheet that split
// the cell there could find a formula behind it.
func TextCell(text string) string {
	text = strings.ReplaceAll(text, "\x00", "\ufffd")
	if startsFormula(text) {
		text = "'" + text
	}
	if strings.ContainsAny(text, separators+"\"\r\n") || text != strings.TrimSpace(text) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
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

package tables

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"collider/internal/base/workers"
	"collider/internal/format/codec"
)

// workbook turns the sheets of the loader's current file into CSV, so that they are read as any table is.
type workbook struct {
	*codec.Loader
	file *excelize.File
	// styles classifies the cells by their formats.
	styles cellStyles
	// size counts the text of the sheets so far. A short cell can stand for a long shared string.
	size uint64
}

// sheetsOf returns the sheets that hold a table.
func sheetsOf(l *codec.Loader, archive *zip.Reader, content []byte) (sheets []*codec.Input) {
	for _, file := range archive.File {
		if strings.HasSuffix(file.Name, ".xml") {
			withEntry(l, file, func(entry io.Reader) error { return checkXML(l, entry) })
		}
	}
	if l.Err != nil {
		return nil
	}
	// The library panics on some damaged files.
	err := workers.Guard(func() error {
		// With both limits alike, nothing is unpacked to the disk.
		limit := int64(l.Limits.MaxUnzipped)
		file, err := excelize.OpenReader(bytes.NewReader(content), excelize.Options{UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit})
		if err != nil {
			return err
		}
		defer file.Close()
		w := &workbook{Loader: l, file: file}
		if w.styles, err = markStyles(file); err == nil {
			sheets, err = w.sheets()
		}
		return err
	})
	if err != nil {
		l.Check(l.ErrorAt(0, damagedZip).Because(err))
	} else if len(sheets) == 0 {
		l.Fail("the workbook has no visible sheet with any cells")
	}
	return sheets
}

// checkXML finds what the library would pass over in silence: broken XML, at which it ends a
// sheet, and formulas that were saved without their results.
func checkXML(l *codec.Loader, text io.Reader) error {
	decoder := xml.NewDecoder(text)
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	var depth int
	var name string
	var isText, awaitsResult bool
	for !l.Stopped() {
		token, err := decoder.Token()
		switch token := token.(type) {
		case nil:
			return ignoreEOF(err)
		case xml.StartElement:
			depth++
			l.CheckNesting(depth)
			if name = token.Name.Local; name == "c" {
				isText, awaitsResult = false, false
			}
			for _, attribute := range token.Attr {
				isText = isText || attribute.Name.Local == "t" && attribute.Value == "str"
			}
			awaitsResult = awaitsResult || name == "f"
		case xml.CharData:
			awaitsResult = awaitsResult && name != "v"
		case xml.EndElement:
			depth--
			if token.Name.Local == "c" && awaitsResult && !isText {
				l.WarnOnce("formulas", "some formulas were saved without their results, and are missing; open the workbook and save it again")
			}
		}
	}
	return nil
}

var (
	defaultSheetName = regexp.MustCompile(`(?i)^(sheet|tabelle|feuil|feuille|hoja|foglio|blad|planilha|лист) ?\d*$`)
	notesSheetName   = regexp.MustCompile(`(?i)^(read ?me|notes?|about|info|cover|contents|instructions)$`)
)

func (w *workbook) sheets() (sheets []*codec.Input, err error) {
	var notes []*codec.Input
	for _, name := range w.file.GetSheetList() {
		if visible, _ := w.file.GetSheetVisible(name); !visible {
			w.Warn("the sheet %s is hidden, and was left out", codec.Quote(name))
			continue
		}
		sheet := &codec.Sheet{Label: name, Margin: math.MaxInt}
		text, err := w.sheetText(name, sheet)
		if err != nil || w.Err != nil {
			return nil, err
		}
		input := &codec.Input{File: codec.FileOf(strings.TrimSpace(w.File.Name+" ["+name+"]"), w.File.Role, text), Sheet: sheet}
		switch first, _, _ := strings.Cut(strings.TrimSpace(text), "\n"); {
		case text == "":
		case len(sheet.Types) == sheet.Margin+1 && (notesSheetName.MatchString(name) || strings.Count(first, " ") > 1):
			notes = append(notes, input)
		default:
			sheets = append(sheets, input)
		}
	}
	if len(sheets) == 0 {
		sheets, notes = notes, nil
	}
	for _, input := range notes {
		w.Warn("the sheet %s looks like notes, and was left out", codec.Quote(input.Sheet.Label))
	}
	if len(sheets) == 1 && defaultSheetName.MatchString(sheets[0].Sheet.Label) {
		sheets[0].Sheet.Label = stem(w.File.Name)
	}
	return sheets, nil
}

// sheetText returns a sheet as CSV with a line for each row, or "" if it is empty. The library
// gives a cell as it is stored or as it is shown, and only both together tell its type.
func (w *workbook) sheetText(name string, sheet *codec.Sheet) (string, error) {
	stored, err := w.file.Rows(name)
	if err != nil {
		return "", err
	}
	defer stored.Close()
	shown, err := w.file.Rows(name)
	if err != nil {
		return "", err
	}
	defer shown.Close()
	var text strings.Builder
	for stored.Next() && shown.Next() && !w.Stopped() {
		values, errStored := stored.Columns(excelize.Options{RawCellValue: true})
		looks, errShown := shown.Columns()
		if err := cmp.Or(errStored, errShown); err != nil {
			return "", err
		}
		looks = append(looks, make([]string, max(len(values)-len(looks), 0))...)
		written := 0
		for i := 0; i < len(values) && w.Err == nil; i++ {
			cell, cellType := w.styles.read(values[i], looks[i])
			if cell = strings.TrimSpace(cell); cell == "" {
				continue
			}
			sheet.Types = append(sheet.Types, make([]string, max(i+1-len(sheet.Types), 0))...)
			sheet.Types[i], sheet.Margin = widerType(sheet.Types[i], cellType), min(sheet.Margin, i)
			text.WriteString(strings.Repeat(",", i-written) + quoteCell(cell))
			written = i
			w.CheckUnzipped(w.size + uint64(text.Len()))
		}
		text.WriteByte('\n')
	}
	if w.size += uint64(text.Len()); len(sheet.Types) == 0 {
		return "", stored.Error()
	}
	return text.String(), stored.Error()
}

// widerType returns the type of a column that has cells of these two.
func widerType(column, cell string) string {
	if cell == dateTimeType || column == "" {
		return cell
	}
	return column
}

// canonicalNumber respells a number as Excel stores it, such as 4.5999999999999996 or 1E-3.
func canonicalNumber(stored string) string {
	number, err := strconv.ParseFloat(stored, 64)
	if err != nil || !strings.ContainsAny(stored, ".eE") {
		return stored
	}
	if size := math.Abs(number); size != 0 && (size < 1e-4 || size >= 1e15) {
		return strconv.FormatFloat(number, 'e', -1, 64)
	}
	return strconv.FormatFloat(number, 'f', -1, 64)
}

package format

import (
	"archive/zip"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"collider/internal/base/fault"
)

// zipOf takes names and contents in turn.
func zipOf(pairs ...string) string {
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for pair := range slices.Chunk(pairs, 2) {
		file, _ := archive.Create(pair[0])
		_, _ = io.WriteString(file, pair[1])
	}
	_ = archive.Close()
	return out.String()
}

// rawWorkbook has one sheet, and the shared strings "id" and a long one.
func rawWorkbook(rows, styles string) string {
	const (
		main      = ` xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
		relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
		links     = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="r" Type="` + relations
	)
	return zipOf("_rels/.rels", links+`/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
		"xl/_rels/workbook.xml.rels", links+`/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`,
		"xl/workbook.xml", `<workbook`+main+` xmlns:r="`+relations+`"><sheets><sheet name="S" sheetId="1" r:id="r"/></sheets></workbook>`,
		"xl/sharedStrings.xml", `<sst`+main+`><si><t>id</t></si><si><t>`+strings.Repeat("x", 10_000)+`</t></si></sst>`,
		"xl/styles.xml", `<styleSheet`+main+`>`+styles+`</styleSheet>`,
		"xl/worksheets/sheet1.xml", `<worksheet`+main+`><sheetData>`+rows+`</sheetData></worksheet>`)
}

// workbook writes the rows of each sheet from the cell B2 on. A sheet named Hidden is so.
func workbook(t *testing.T, uses1904 bool, sheets map[string][][]any) []File {
	file := excelize.NewFile()
	err := file.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &uses1904})
	for name, rows := range sheets {
		_, sheetErr := file.NewSheet(name)
		for i, row := range rows {
			cell, _ := excelize.CoordinatesToCellName(2, i+2)
			err = errors.Join(err, sheetErr, file.SetSheetRow(name, cell, &row))
		}
		err = errors.Join(err, file.SetSheetVisible(name, name != "Hidden"))
	}
	content, writeErr := file.WriteToBuffer()
	if err := errors.Join(err, writeErr); err != nil {
		t.Fatal(err)
	}
	return named("book.xlsx", content.String())
}

func TestAWorkbookKeepsItsTypes(t *testing.T) {
	day := time.Date(2024, 2, 29, 0, 0, 0, 0, time.UTC)
	for _, uses1904 := range []bool{false, true} {
		got := read(t, workbook(t, uses1904, map[string][][]any{"Sheet1": {
			{"id", "day", "at", "ok", "x", "zip", "text"},
			{1, day, day, true, 1.125, "007", "true"},
			{2, "#N/A", day.Add(90 * time.Minute), false, 0.1, nil, "a,\n\"b\""},
		}}), Options{}, defaults)
		got.check(t, `1:book{"at": {"localdatetime": "2024-02-29T00:00:00"}, "day": {"date": "2024-02-29"}, "id": 1, "ok": true, `+
			`"text": "true", "x": 1.125, "zip": "007"} 2:book{"at": {"localdatetime": "2024-02-29T01:30:00"}, "id": 2, "ok": false, `+
			`"text": "a,\n\"b\"", "x": 0.1} |`, "")
	}
}

func TestAWorkbooksOwnPointIsNoSeparatorOfThousands(t *testing.T) {
	got := read(t, workbook(t, false, map[string][][]any{"S": {{"id", "v", "w"}, {1, 1.125, 1.125}, {2, "3,5", nil}}}),
		Options{Decimal: "comma"}, defaults)
	got.check(t, `1:S{"id": 1, "v": "1.125", "w": 1.125} 2:S{"id": 2, "v": "3,5"} |`, "decimal separators")
}

func TestEachSheetIsATable(t *testing.T) {
	got := read(t, workbook(t, false, map[string][][]any{
		"Person": {{"Staff"}, {}, {"id", "n"}, {"a", 1}}, "Team": {{"id", "n"}, {"t", 1}}, "IN": {{"from", "to"}, {"a", "t"}},
		"Hidden": {{"id"}, {"h"}}, "Read me": {{"Made by us"}},
	}), Options{}, defaults)
	if outline(&got.Graph) != "a:Person t:Team | a-IN->t" || got.format != "xlsx" || strings.Count(got.warnings, "left out") != 2 {
		t.Errorf("got %s as %s, with %q and the error %v", outline(&got.Graph), got.format, got.warnings, got.err)
	}
	for _, rows := range [][][]any{{{"from", "to"}, {"a", "b"}}, {{nil, "a", "b"}, {"a", 0, 1}, {"b", 0, 0}}} {
		got = read(t, workbook(t, false, map[string][][]any{"Sheet1": rows}), Options{}, defaults)
		got.check(t, "a b | a->b", "")
	}
	got = read(t, workbook(t, false, map[string][][]any{"S": {{"id", "n"}, {"a", "two\nlines"}, {"a", "x"}}}), Options{}, defaults)
	checkRefusal(t, got.err, fault.InvalidFile, "book.xlsx [S]", 4, "used twice")
}

func TestFlawedWorkbooks(t *testing.T) {
	const header = `<row><c t="s"><v>0</v></c><c t="str"><v>v</v></c></row>`
	got := read(t, single(rawWorkbook(header+`<row><c s="1"><v>501</v></c><c><f>1+1</f><v/></c></row>`,
		`<numFmts><numFmt numFmtId="164" formatCode="00000"/></numFmts><cellXfs><xf/><xf numFmtId="164"/></cellXfs>`)), Options{}, defaults)
	got.check(t, `00501:S{"id": "00501"} |`, "without their results")

	got = read(t, single(rawWorkbook(header+`<row><c><v>1</v></c><c><v>4.5999999999999996</v></c></row>`+
		`<row><c><v>2</v></c><c><v>0.30000000000000004</v></c></row>`, "")), Options{}, defaults)
	got.check(t, `1:S{"id": 1, "v": 4.6} 2:S{"id": 2, "v": 0.30000000000000004} |`, "")

	got = read(t, single(rawWorkbook(header+`<row><c t="str"><v>a & b</v></c></row>`, "")), Options{}, defaults)
	checkRefusal(t, got.err, fault.InvalidFile, "file", 0, "damaged")

	limits := defaults
	limits.MaxUnzipped, limits.MaxRecordSize = 1<<20, 1<<18
	for rows, setting := range map[string]string{
		strings.Repeat(" ", 2<<20):                                       "--max-unzipped-size",
		strings.Repeat(`<row><c t="s"><v>1</v></c></row>`, 200):          "--max-unzipped-size",
		strings.Repeat(`<row><c r="XFD1" t="s"><v>0</v></c></row>`, 200): "--max-unzipped-size",
		strings.Repeat(" ", 900<<10):                                     "--max-gzip-expansion",
	} {
		checkRefusal(t, read(t, single(rawWorkbook(rows, "")), Options{}, limits).err, fault.LimitExceeded, "file", 0, setting)
	}
}

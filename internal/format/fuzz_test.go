package format

import (
	"slices"
	"testing"

	"collider/internal/base/fault"
	"collider/internal/graph"
)

func FuzzBIF(f *testing.F)         { fuzzReader(f, "bif") }
func FuzzCSV(f *testing.F)         { fuzzReader(f, "csv") }
func FuzzDagitty(f *testing.F)     { fuzzReader(f, "dagitty") }
func FuzzDOT(f *testing.F)         { fuzzReader(f, "dot") }
func FuzzGML(f *testing.F)         { fuzzReader(f, "gml") }
func FuzzGraphML(f *testing.F)     { fuzzReader(f, "graphml") }
func FuzzHugin(f *testing.F)       { fuzzReader(f, "hugin") }
func FuzzMermaid(f *testing.F)     { fuzzReader(f, "mermaid") }
func FuzzR(f *testing.F)           { fuzzReader(f, "r") }
func FuzzXDSL(f *testing.F)        { fuzzReader(f, "xdsl") }
func FuzzJSON(f *testing.F)        { fuzzReader(f, "json") }
func FuzzMatrix(f *testing.F)      { fuzzReader(f, "matrix") }
func FuzzModelString(f *testing.F) { fuzzReader(f, "modelstring") }
func FuzzNodeLink(f *testing.F)    { fuzzReader(f, "nodelink") }
func FuzzTetrad(f *testing.F)      { fuzzReader(f, "tetrad") }
func FuzzXMLBIF(f *testing.F)      { fuzzReader(f, "xmlbif") }

// FuzzDetection starts from the files of all formats.
func FuzzDetection(f *testing.F) {
	for _, encode := range encodings {
		f.Add(encode(samples["csv"]))
	}
	fuzzReader(f, "")
}

func FuzzTables(f *testing.F) {
	f.Add("id:ID(A),:LABEL,n:int[],d:datetime\n1,X;Y,1;2,2024-05-31T14:30[Europe/Berlin]\n",
		":START_ID(A),:END_ID(A),:TYPE,t:duration\n1,1,T,P1DT2.5S\n")
	f.Add("a", ":START_ID,b\nc,")
	f.Add("Title\nname;x;p:point\na;0.5;{x:1,y:2}\nb;007;\n", "a\tb\nb\ta\n")
	f.Fuzz(func(t *testing.T, nodes, relationships string) {
		checkOutcome(t, read(t, parts("nodes", nodes, "relationships", relationships), Options{}, defaults))
		checkOutcome(t, read(t, parts("", nodes, "", relationships), Options{Header: new(false)}, defaults))
	})
}

func FuzzPlainTable(f *testing.F) {
	for _, c := range plainTables {
		f.Add(c.text, "id,k\n1,a\n", uint8(len(c.text)))
	}
	options := []Options{
		{}, {ID: "row"}, {Decimal: "comma", Dates: "dmy"}, {Header: new(false)}, {Link: []string{"v"}, Split: "|"},
		{Types: []string{"v:date"}}, {Types: []string{"v:int"}, Missing: []string{"?"}}, {Names: "caption"},
	}
	f.Fuzz(func(t *testing.T, first, second string, choice uint8) {
		checkOutcome(t, read(t, single(first), options[int(choice)%len(options)], defaults))
		checkOutcome(t, read(t, parts("", first, "", second), options[int(choice)%len(options)], defaults))
	})
}

// FuzzWorkbook changes the XML of a workbook, since hardly any change to a zip leaves one.
func FuzzWorkbook(f *testing.F) {
	f.Add(`<row r="1"><c r="A1" t="s"><v>0</v></c><c t="inlineStr"><is><t>v</t></is></c></row>`+
		`<row r="3"><c r="A3"><v>1</v></c><c r="B3" s="1"><v>45000.5</v></c></row><row><c><f>1</f></c><c t="b"><v>1</v></c></row>`,
		`<numFmts><numFmt numFmtId="164" formatCode="[h]:mm"/></numFmts><cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs>`)
	limits := defaults
	limits.MaxUnzipped = 1 << 18
	f.Fuzz(func(t *testing.T, rows, styles string) {
		checkOutcome(t, read(t, single(rawWorkbook(rows, styles)), Options{}, limits))
	})
}

func FuzzZip(f *testing.F) {
	f.Add(zipOf("nodes.csv", ":ID{cells:escaped},:LABEL{cells:json},_:string{cells:json,name:%3Da}\n'=a,[],1\n"))
	f.Fuzz(func(t *testing.T, text string) {
		checkOutcome(t, read(t, single(text), Options{}, defaults))
		checkOutcome(t, read(t, single(zipOf("nodes.csv", text)), Options{}, defaults))
	})
}

func fuzzReader(f *testing.F, format string) {
	seed := func(of, text string) {
		if format == "" || of == format {
			f.Add(text)
		}
	}
	for of, text := range samples {
		seed(of, text)
	}
	for _, c := range slices.Concat(ordinaryFiles, toolsFiles) {
		seed(c.format, c.text)
	}
	for _, c := range brokenFiles {
		seed(c.format, c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		checkOutcome(t, read(t, single(text), Options{Format: format}, defaults))
	})
}

// checkOutcome wants an error that a user can act on, or a sound graph: one that
// the strictest reader takes back unchanged.
func checkOutcome(t *testing.T, got reading) {
	if got.err != nil {
		if code := fault.CodeOf(got.err); code != fault.InvalidFile && code != fault.LimitExceeded && code != fault.InvalidRequest {
			t.Fatalf("%s: %v", code, got.err)
		}
		return
	}
	checkRoundTrip(t, t.Fatalf, "json", &got.Graph, &got.Graph)
	if got.format == "csv" {
		checkRoundTrip(t, t.Fatalf, "tables", &got.Graph, &got.Graph)
	}
}

func checkRoundTrip(t *testing.T, fail func(string, ...any), format string, g, want *graph.Graph) {
	text, err := written(t, format, g)
	if err != nil {
		fail("writing %s: %v", format, err)
	}
	// An undirected graph is the same in DOT and in dagitty.
	again := read(t, single(text), Options{}, defaults)
	if again.err != nil || again.format != format && g.Class != graph.Undirected || describe(&again.Graph) != describe(want) {
		fail("%s\nwas read as %s, error %v\ngot  %q\nwant %q", text, again.format, again.err, describe(&again.Graph), describe(want))
	}
}

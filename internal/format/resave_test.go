package format

import (
	"bytes"
	"compress/gzip"
	"maps"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"
)

// samples spell one graph in every format.
var samples = map[string]string{
	"dagitty": "dag {\nRegen -> \"Straße naß\"\nCafé -> \"Straße naß\"\n}\n",
	"dot":     "// roads\ndigraph {\nRegen -> \"Straße naß\";\nCafé -> \"Straße naß\";\n}\n",
	"bif": "network n {\n}\nvariable Regen {\n}\nvariable Café {\n}\nvariable \"Straße naß\" {\n}\n" +
		"probability ( Regen ) {\n}\nprobability ( Café ) {\n}\nprobability ( \"Straße naß\" | Regen, Café ) {\n}\n",
	"xmlbif": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<BIF>\n<NETWORK>\n<VARIABLE><NAME>Regen</NAME></VARIABLE>\n<VARIABLE>" +
		"<NAME>Café</NAME></VARIABLE>\n" +
		"<VARIABLE><NAME>Straße naß</NAME></VARIABLE>\n<DEFINITION><FOR>Straße naß</FOR><GIVEN>Regen</GIVEN><GIVEN>Café</GIVEN>" +
		"</DEFINITION>\n</NETWORK>\n</BIF>\n",
	"graphml": "<graphml>\n<graph edgedefault=\"directed\">\n<node id=\"Regen\"/>\n<node id=\"Café\"/>\n<node id=\"Straße naß\"/>\n" +
		"<edge source=\"Regen\" target=\"Straße naß\"/>\n<edge source=\"Café\" target=\"Straße naß\"/>\n</graph>\n</graphml>\n",
	"gml": "graph [\ndirected 1\nnode [ id 0 label \"Regen\" ]\nnode [ id 1 label \"Café\" ]\nnode [ id 2 label \"Straße naß\" ]\n" +
		"edge [ source 0 target 2 ]\nedge [ source 1 target 2 ]\n]\n",
	"modelstring": "[Regen][Café]\n[Straße naß|Regen:Café]\n",
	"nodelink": "{\"directed\": true,\n\"nodes\": [{\"id\": \"Regen\"}, {\"id\": \"Café\"}, {\"id\": \"Straße naß\"}],\n" +
		"\"links\": [{\"source\": \"Regen\", \"target\": \"Straße naß\"}, {\"source\": \"Café\", \"target\": \"Straße naß\"}]}\n",
	"json": "{\"nodes\": [{\"id\": \"Regen\"}, {\"id\": \"Café\"}, {\"id\": \"Straße naß\"}],\n" +
		"\"edges\": [{\"from\": \"Regen\", \"to\": \"Straße naß\"}, {\"from\": \"Café\", \"to\": \"Straße naß\"}]}\n",
	"tetrad": "Graph Nodes:\nRegen;Café;Straße naß\n\nGraph Edges:\n1. Regen --> Straße naß\n2. Café --> Straße naß\n",
	"hugin":  "% roads\nnet {\n}\nnode Regen {\n}\nnode Café {\n}\nnode Straße naß {\n}\npotential (Straße naß | Regen Café) {\n}\n",
	"xdsl": "<smile>\n<nodes>\n<cpt id=\"Regen\"/>\n<cpt id=\"Café\"/>\n<cpt id=\"Straße naß\"><parents>Regen Café</parents></cpt>\n" +
		"</nodes>\n</smile>\n",
	"mermaid": "flowchart LR\nRegen --> collider_1[Straße naß]\nCafé --> collider_1\n",
	"r":       "library(ggdag)\ndagify(`Straße naß` ~ Regen +\nCafé)\n",
	"csv":     "from,to\nRegen,Straße naß\nCafé,Straße naß\n",
	"matrix":  ",Regen,Café,Straße naß\nRegen,0,0,1\nCafé,0,0,1\nStraße naß,0,0,0\n",
}

const sampleGraph = "Café Regen Straße naß | Café->Straße naß Regen->Straße naß"

type resave = func(string) string

func compress(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

func encode(e encoding.Encoding) resave {
	return func(text string) string {
		encoded, _ := e.NewEncoder().String(norm.NFC.String(text))
		return encoded
	}
}

func replace(pairs ...string) resave { return strings.NewReplacer(pairs...).Replace }

var (
	encodings = map[string]resave{
		"UTF-8":           replace(),
		"marked UTF-8":    encode(unicode.UTF8BOM),
		"UTF-16LE":        encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":        encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"unmarked UTF-16": encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"Windows-1252":    encode(charmap.Windows1252),
		"gzip":            compress,
	}
	textLayouts = map[string]resave{
		"as it is":        replace(),
		"CRLF":            replace("\n", "\r\n"),
		"CR":              replace("\n", "\r"),
		"empty lines":     func(text string) string { return "\n" + strings.ReplaceAll(text, "\n", "\n \n") },
		"no last newline": strings.TrimSpace,
		"fenced":          func(text string) string { return "```text\n" + text + "```\n" },
		"NFD":             norm.NFD.String,
		"partly NFD":      func(text string) string { return strings.Replace(text, "é", "e\u0301", 1) },
	}
	tableLayouts = map[string]resave{
		"semicolons":    replace(",", ";"),
		"tabs":          replace(",", "\t"),
		"pipes":         replace(",", "|"),
		"spaces":        replace(",", " , ", "\n", " \n"),
		"empty rows":    replace("\n", "\n,,\n"),
		"empty columns": replace("\n", ",,\n"),
		"sep line":      func(text string) string { return "sep=;\n" + strings.ReplaceAll(text, ",", ";") },
		"title":         func(text string) string { return "My study\n\n" + text },
		"padded title":  func(text string) string { return "My study;;\n" + strings.ReplaceAll(text, ",", ";") },
		"quotes": func(text string) string {
			return `"` + strings.TrimSuffix(replace(",", `","`, "\n", "\"\n\"")(text), `"`)
		},
	}
)

// eachWay calls test with every combination of a layout and an encoding, and the
// warning that it calls for.
func eachWay(t *testing.T, isTable bool, test func(t *testing.T, save resave, warning string)) {
	layouts := maps.Clone(textLayouts)
	if isTable {
		maps.Copy(layouts, tableLayouts)
	}
	for layoutName, layout := range layouts {
		for encodingName, encode := range encodings {
			warning := ""
			if encodingName == "Windows-1252" {
				warning = encodingName
			} else if strings.HasSuffix(layoutName, "title") {
				warning = "taken as a title"
			}
			t.Run(layoutName+"/"+encodingName, func(t *testing.T) {
				test(t,
					func(text string) string { return encode(layout(text)) }, warning)
			})
		}
	}
}

func TestEveryFormatSavedInEveryWay(t *testing.T) {
	for _, format := range Readable() {
		// These are no text, and have tests of their own.
		if format == "xlsx" || format == "tables" {
			continue
		}
		t.Run(format, func(t *testing.T) {
			want := sampleGraph
			if format == "json" {
				want = "Café:Variable Regen:Variable Straße naß:Variable | Café->Straße naß Regen->Straße naß"
			}
			eachWay(t, format == "csv" || format == "matrix", func(t *testing.T, save resave, warning string) {
				got := read(t, single(save(samples[format])), Options{}, defaults)
				got.check(t, want, warning)
			})
		})
	}
}

func TestTablesSavedInEveryWay(t *testing.T) {
	eachWay(t, true, func(t *testing.T, save resave, warning string) {
		got := read(t, parts("nodes:N", save("id,n\nCafé,1\nb,2\n"), "relationships:T",
			save(":START_ID,:END_ID,w:float\nCafé,b,1\n")), Options{}, defaults)
		got.check(t, `Café:N{"id": "Café", "n": 1} b:N{"id": "b", "n": 2} | Café-T->b{"w": 1.0}`, warning)
	})
}

func TestLinesAreCountedUnderAnyLineEnd(t *testing.T) {
	for _, c := range brokenFiles {
		if c.line == 0 || strings.Contains(c.text, "\r") {
			continue
		}
		for _, end := range []string{"\r\n", "\r"} {
			got, want := read(t, single(strings.ReplaceAll(c.text, "\n", end)), Options{}, defaults), read(t, single(c.text),
				Options{}, defaults)
			if got.err == nil || got.err.Error() != want.err.Error() {
				t.Errorf("with %q: got %v, want %v", end, got.err, want.err)
			}
		}
	}
}

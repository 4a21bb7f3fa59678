package format

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"collider/internal/base/fault"
	"collider/internal/format/codec"
	"collider/internal/graph"
)

// column makes a table whose column v has these cells.
func column(cells ...string) string {
	text := "id\tv\n"
	for i, cell := range cells {
		text += fmt.Sprintf("r%d\t%s\n", i, cell)
	}
	return text
}

// plainTables each have the values of the column v, in JSON.
var plainTables = []struct {
	text, want, warning string
	options             Options
}{
	{text: column("4.50", "12.00", "-3.10"), want: "4.5 12.0 -3.1"},
	{text: column("1e3", ".5", "+2", "−1"), want: "1000.0 0.5 2.0 -1.0"},
	{text: column("12", "12.0", "1e-05", "0.00001"), want: "12.0 12.0 1e-05 1e-05"},
	{text: column("1,250.5", "980"), want: "1250.5 980.0"},
	{text: column("1.250,50", "980,00"), want: "1250.5 980.0"},
	{text: column("1\u00a0250,5", "0,125"), want: "1250.5 0.125"},
	{text: column("1,250,000", "7"), want: "1250000 7"},
	{text: column("1.125", "2.375"), want: "1.125 2.375"},
	{text: column("1.250", "980"), want: "1.25 980.0", warning: "decimal=comma"},
	{text: column("1,250", "980"), want: `"1,250" "980"`, warning: "decimal=point or decimal=comma"},
	{text: column("1,250", "980"), options: Options{Decimal: "point"}, want: "1250 980"},
	{text: column("1,250", "980"), options: Options{Decimal: "comma"}, want: "1.25 980.0"},
	{text: "id;v;w\na;1.250;0,5", want: "1250", warning: "as other columns are"},
	{text: column("1.5", "2,5"), want: `"1.5" "2,5"`, warning: "differ in their decimal separators"},
	{text: column("007", "12"), want: `"007" "12"`},
	{text: column("12345678901234567890"), want: `"12345678901234567890"`},
	{text: column("192.168.100.200"), want: `"192.168.100.200"`, warning: "decimal=comma"},
	{text: column("555 123 456"), want: `"555 123 456"`, warning: "types=v:integer"},
	{text: column("555 123 456"), options: Options{Types: []string{"v:integer"}}, want: "555123456"},
	{text: column("1e999"), want: `"1e999"`},
	{text: column("+4915112345678"), want: `"+4915112345678"`},
	{text: column("1.1", "1.2", "1.10"), want: `"1.1" "1.2" "1.10"`, warning: "types=v:float"},
	{text: column("1.1", "1.10"), options: Options{Types: []string{"v:float"}}, want: "1.1 1.1"},
	{text: column("1.1", "1.20"), want: "1.1 1.2"},
	{text: column("1", "Inf", "-inf"), want: `1.0 {"float": "Infinity"} {"float": "-Infinity"}`},
	{text: column("$1,200.50", "-$3", "($4)"), want: "1200.5 -3.0 -4.0", warning: "without the sign $"},
	{text: column("12 %", "7 %"), want: "12 7", warning: "without the sign %"},
	{text: column("$1", "€2"), want: `"$1" "€2"`, warning: "differ in their signs"},

	{text: column("1", "NA", "N/A", "NaN", "NULL", ".", "#DIV/0!"), want: "1 null null null null null null"},
	{text: column("NA", "DE"), want: `"NA" "DE"`},
	{text: "id,v,w\na,NA,NA\nb,DE,1", want: `null "DE"`, warning: "types=v:string"},
	{text: "id,v,w\na,NA,NA\nb,DE,1", options: Options{Types: []string{"v:string"}}, want: `"NA" "DE"`},
	{text: "\"\",\"v\",\"w\"\n\"1\",NA,NA\n\"2\",\"NA\",1\n\"3\",\"DE\",2", want: `null "NA" "DE"`},
	{text: column("1", "NA", "?", "2"), want: `"1" "NA" "?" "2"`, warning: "say missing=NA,?"},
	{text: column("1", "NA", "?", "2"), options: Options{Missing: []string{"NA", "?"}}, want: "1 null null 2"},
	{text: column("a", "?"), options: Options{Missing: []string{"?"}}, want: `"a" null`},
	{text: "id,v:int\na,NA\nb,2", want: "null 2"},
	{text: "id,v:string,w\na,NA,NA\nb,1.50,1", options: Options{Types: []string{"v:float"}}, want: `"NA" "1.50"`},

	{text: column("9/30/2023", "1/2/2024", "NA"), want: `"2023-09-30" "2024-01-02" null`},
	{text: column("14.03.2021 8:05", "02.11.2019 17:00"), want: `"2021-03-14T08:05" "2019-11-02T17:00"`},
	{text: column("March 1st, 2021 12:05:09 AM", "Tue, Feb 2, 2021 1:00:00 PM"), want: `"2021-03-01T00:05:09" "2021-02-02T13:00:00"`},
	{text: column("14-Mar-21", "2-Nov-70"), want: `"2021-03-14" "1970-11-02"`, warning: "two digits"},
	{text: column("1996-07-04 00:00:00.000"), want: `"1996-07-04 00:00:00.000"`},
	{text: column("2024-03-14 9:15", "2024-03-14 08:15 PM"), want: `"2024-03-14T09:15" "2024-03-14T20:15"`},
	{text: column("2024-03-14 09:15", "14.03.2024 10:00"), want: `"2024-03-14 09:15" "14.03.2024 10:00"`, warning: "v:localdatetime"},
	{text: column("01/02/2024"), want: `"01/02/2024"`, warning: "dates=dmy or dates=mdy"},
	{text: column("01/02/2024"), options: Options{Dates: "dmy"}, want: `"2024-02-01"`},
	{text: "id,v,w\na,1/2/2024,1/13/2024", want: `"2024-01-02"`, warning: "another column"},
	{text: column("13/01/2024", "01/13/2024"), want: `"13/01/2024" "01/13/2024"`, warning: "has the day first"},
	{text: column("13/01/2024", "30/02/2024"), want: `"13/01/2024" "30/02/2024"`, warning: "is no date"},
	{text: column("2024-01-13", "13 Jan 2024"), want: `"2024-01-13" "13 Jan 2024"`, warning: "types=v:date"},
	{text: column("2024-01-13", "13 Jan 2024", "20240113", "45304"), options: Options{Types: []string{"v:date"}},
		want: strings.TrimSpace(strings.Repeat(`{"date": "2024-01-13"} `, 4))},
	{text: "id,v,joined\na,1,44269", want: "1", warning: "types=joined:date"},
	{text: column("3.11.12", "1.2.10"), want: `"3.11.12" "1.2.10"`},
	{text: column("true", "No"), want: `"true" "No"`},
	{text: column("true", "No"), options: Options{Types: []string{"v:boolean"}}, want: "true false"},
	{text: column("1.0", "007"), options: Options{Types: []string{"V:int"}}, want: "1 7"},
	{text: column("a|b"), options: Options{Types: []string{"v:string[]"}, Split: "|"}, want: `["a", "b"]`},

	{text: "id,v\na,1\nb,2\nTotal,3", want: "1 2 3", warning: "row of totals"},
	{text: "id,v\nann,1\nAnn,2", want: "1 2", warning: "letter case"},
	{text: "Exported,today\nA,,B,\nid,v,w,x\na,1,2,3\nb,4,5,6", want: "1 4", warning: "taken as a title"},
	{text: "id,start,end,v\n1,1/13/2024,1/14/2024,5", want: "5"},
	{text: "k,start,end,v\na,100,200,5", want: "5"},
	{text: "k,from,to,v\na,2024-01-01,,5", want: "5"},
	{text: "Moves\nk,v\n1,a -> b", want: `"a -> b"`, warning: "taken as a title"},
	{text: ",v\n1,850\n2,740", want: "850 740"},
	{text: ",id,v\n1,7,1\n2,7,2", want: "1 2", warning: "numbered from 1"},
	{text: "k,v,n\na,--,3", want: `"--"`},
	{text: "Date:,today,\nk,v,w\na,x,y", want: `"x"`, warning: "taken as a title"},
	{text: "id,v,,\na,x,,\nb,y,side,note\nc,z,side,note", want: `"x" "y" "z"`, warning: "column3"},
	{text: "k,v,w\na,start,end\nb,x,y", want: `"start" "x"`},
	{text: "id,v\na,x -> y\nb,\"z\ngraph LR\ndagify(y ~ x)\nGraph Nodes:\"", want: `"x -> y" "z\ngraph LR\ndagify(y ~ x)\nGraph Nodes:"`},
	{text: "u,v,w\n1,2,3\n4,5,6\n7,8,9", want: "2 5 8"},
	{text: "\"k\" \"v\" \"w\"\n\"Ann Lee\" \"x\" 1.5 2\n\"Bo\" \"y\" 2.5 3", want: "1.5 2.5"},
	{text: "id,v,v\na,1,2", want: "1", warning: `"v_3"`},
}

func valuesOf(g *graph.Graph, property string) string {
	var values []string
	for _, node := range g.Nodes {
		values = append(values, string(codec.AppendJSON(nil, node.Properties[property])))
	}
	return strings.Join(values, " ")
}

func TestColumnsOfPlainTables(t *testing.T) {
	for _, c := range plainTables {
		got := read(t, single(c.text), c.options, defaults)
		if values := valuesOf(&got.Graph, "v"); got.err != nil || values != c.want {
			t.Errorf("%q: got %s, error %v; want %s", c.text, values, got.err, c.want)
		}
		if !strings.Contains(got.warnings, c.warning) || c.warning == "" && got.warnings != "" {
			t.Errorf("%q: got the warnings %q, want %q", c.text, got.warnings, c.warning)
		}
	}
}

// Each table is made from its values, which are so the oracle.
func TestATableIsTheSameInEverySpelling(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		marks := rapid.SampledFrom([][2]string{{"", "."}, {",", "."}, {"'", "."}, {"", ","}, {".", ","}, {"\u00a0", ","}}).Draw(r, "separators")
		layout := rapid.SampledFrom([]string{"2006-01-02", "2006/1/2", "02.01.2006", "2/1/2006", "1/2/2006", "01-02-2006", "2 Jan 2006",
			"January 2, 2006", "02Jan2006", "Mon, 02-Jan-2006"}).Draw(r, "dates")
		missing := rapid.SampledFrom([]string{"", "NA", "NULL", "#N/A"}).Draw(r, "missing")
		var text strings.Builder
		text.WriteString(rapid.SampledFrom([]string{"", "Report\n\n", "# by: us\n# on: Monday\n"}).Draw(r, "title"))
		out := csv.NewWriter(&text)
		out.Comma = rapid.SampledFrom([]rune(",;\t|")).Draw(r, "separator")
		_ = out.Write([]string{"ID", "amount", "day", "note"})
		var amounts, days []string
		for row := range rapid.IntRange(1, 8).Draw(r, "rows") {
			cents := rapid.Int64Range(-1e11, 1e11).Draw(r, "cents")
			day := time.Date(1950, 1, 13, 0, 0, 0, 0, time.UTC).AddDate(0, 0, row*rapid.IntRange(0, 4000).Draw(r, "days"))
			if row > 0 && rapid.Bool().Draw(r, "gap") {
				_ = out.Write([]string{fmt.Sprint(row), missing, missing, "none"})
				amounts, days = append(amounts, "null"), append(days, "null")
				continue
			}
			whole := strconv.FormatInt(max(cents, -cents)/100, 10)
			for at := len(whole) - 3; at > 0; at -= 3 {
				whole = whole[:at] + marks[0] + whole[at:]
			}
			amount := fmt.Sprintf("%s%s%s%02d", map[bool]string{true: "-"}[cents < 0], whole, marks[1], max(cents, -cents)%100)
			_ = out.Write([]string{fmt.Sprint(row), amount, day.Format(layout), "some"})
			amounts, days = append(amounts, graph.FormatFloat(float64(cents)/100)), append(days, day.Format(`"2006-01-02"`))
		}
		out.Flush()
		got := read(t, single(text.String()), Options{}, defaults)
		if got.err != nil || valuesOf(&got.Graph, "amount") != strings.Join(amounts, " ") ||
			valuesOf(&got.Graph, "day") != strings.Join(days, " ") {
			r.Fatalf("%s\ngave %s, error %v", text.String(), describe(&got.Graph), got.err)
		}
	})
}

// named takes names and contents in turn.
func named(pairs ...string) (files []File) {
	for pair := range slices.Chunk(pairs, 2) {
		files = append(files, FileOf(pair[0], "", pair[1]))
	}
	return files
}

// outline spells a graph without its properties.
func outline(g *graph.Graph) string {
	bare := graph.Graph{Class: g.Class}
	for _, node := range g.Nodes {
		bare.Nodes = append(bare.Nodes, graph.Node{ID: node.ID, Labels: node.Labels})
	}
	for _, edge := range g.Edges {
		bare.Edges = append(bare.Edges, graph.Edge{From: edge.From, To: edge.To, Type: edge.Type})
	}
	return describe(&bare)
}

func TestIDsLabelsAndLinks(t *testing.T) {
	const films, shop = "hue,title,tags\nred,Tide,a|b\nred,Reef,b", "id,name\n1,x\n2,y"
	for _, c := range []struct {
		files   []File
		options Options
		want    string
	}{
		{files: named("data/Films.CSV.gz", films), want: "1:Films 2:Films |"},
		{files: named("", films), options: Options{Label: "g", ID: "title"}, want: "Reef:g Tide:g |"},
		{files: named("f", films), options: Options{Link: []string{"hue", "tags"}, Split: "|"},
			want: "1:f 2:f hue:red:hue tags:a:tags tags:b:tags | 1-hue->hue:red 1-tags->tags:a 1-tags->tags:b 2-hue->hue:red 2-tags->tags:b"},
		{files: named("f", "id,n\n7,1\n7,2"), options: Options{ID: "row"}, want: "1:f 2:f |"},
		{files: named("f", "day,n\n13/1/2024,1"), want: "2024-01-13:f |"},
		{files: named("f", "exposure,outcome\n0,1\n0,0\n1,1"), want: "1:f 2:f 3:f |"},
		{files: named("f", ",n,m\nAnn,1.5,2"), want: "Ann:f |"},
		{files: named("f", "5.1,3.5,x\n5.1,3,y"), options: Options{Header: new(false)}, want: "1:f 2:f |"},
		{files: named("a", shop, "b", shop, "c", "id\nz"), want: "a:1:a a:2:a b:1:b b:2:b z:c |"},
		{files: named("a", films, "b", films), want: "a:1:a a:2:a b:1:b b:2:b |"},
		{files: named("as", shop, "b", shop, "same", "b_id,a_id\n1,2"), want: "as:1:as as:2:as b:1:b b:2:b | b:1-same->as:2"},
		{files: named("a", shop, "b", shop, "e", ":START_ID(a),:END_ID(b)\n1,1"), want: "a:1:a a:2:a b:1:b b:2:b | a:1-e->b:1"},
		{files: named("a", shop, "orders", "by,n,m\n1,5,5\n1,6,6", "e", "from,to\na:1,a:2"),
			want: "a:1:a a:2:a orders:1:orders orders:2:orders | a:1-e->a:2"},
		{files: named("nodes.csv", shop, "edges.csv", "Source,Target,Type,Id\n1,2,Undirected,0"), want: "pdag: 1:Variable 2:Variable | 1--2"},
		{files: parts("nodes", ":ID,:LABEL", "nodes", "1,A;B;C\n2,A;D;E"), want: "1:A:B:C 2:A:D:E |"},
		{files: named("empty", "a,b,c", "full", "d,e,f\nx,y,z"), want: "x:full |"},
		{files: named("cities", shop, "orders", "order_id,city_id,n\n1,2,5"), want: "cities:1:cities cities:2:cities orders:1:orders |"},
		{files: named("cities", shop, "b", shop, "in", "b_id,city_id,type\n1,2,"),
			want: "b:1:b b:2:b cities:1:cities cities:2:cities | b:1-in->cities:2"},
		{files: parts("nodes", shop), want: "1:Variable 2:Variable |"},
		{files: named("f-header.csv", "k:ID,n:int", "p1.csv", "a,\nb,2", "p2.csv", "k:ID,n:int\nc,3"), want: "a:f b:f c:f |"},
		{files: parts("nodes:N", "k:ID,n:int\na,1", "nodes:N", "b,2", "relationships:T", ":START_ID,:END_ID", "relationships:T", "a,b"),
			want: "a:N b:N | a-T->b"},
		{files: parts("nodes:N", "a:ID,b:ID\nx,1", "relationships:T", ":START_ID,:END_ID\nx1,x1"), want: "x1:N | x1-T->x1"},
		{files: parts("nodes", "a:ID{label:N},b:ID\nx,1", "relationships:T", ":START_ID,:START_ID,:END_ID,:END_ID\nx,1,x,1"),
			want: "x|1:N | x|1-T->x|1"},
	} {
		if got := read(t, c.files, c.options, defaults); got.err != nil || outline(&got.Graph) != c.want {
			t.Errorf("got  %s, error %v\nwant %s", outline(&got.Graph), got.err, c.want)
		}
	}

	got := read(t, named("a", shop, "b", shop, "e", "from,to\n1,2"), Options{}, defaults)
	checkRefusal(t, got.err, fault.InvalidFile, "e", 2, ":START_ID(a) or :START_ID(b)")
	got = read(t, named("f", films, "e", "from,to\nred,red"), Options{}, defaults)
	checkRefusal(t, got.err, fault.InvalidFile, "f", 3, `"red" is used twice`)
	got = read(t, named("f", films), Options{Link: []string{"titel"}}, defaults)
	checkRefusal(t, got.err, fault.InvalidRequest, "", 0, `did you mean "title"`)
	got = read(t, named("f", column("1/2/2024")), Options{Types: []string{"v:date"}}, defaults)
	checkRefusal(t, got.err, fault.InvalidFile, "f", 1, "dates=dmy")
}

func TestOnlyTheTablesOfADiagramGiveRoles(t *testing.T) {
	for nodes, want := range map[string]string{
		"name,latent,outcome\nu,yes,0\ny,no,1":      "0 true",
		"name:ID,observed,outcome\nu,no,0\ny,yes,1": "0 true",
		"name,age,outcome\nu,30,0\ny,40,1":          "0 1",
	} {
		got := read(t, named("study", nodes, "effects", "from,to\nu,y"), Options{}, defaults)
		if got.err != nil || valuesOf(&got.Graph, graph.Outcome) != want || (got.Nodes[0].Properties[graph.Latent] == true) != (want != "0 1") {
			t.Errorf("%q: got %s, error %v", nodes, describe(&got.Graph), got.err)
		}
	}
}

func TestOptionsOfAHeader(t *testing.T) {
	got := read(t, parts("nodes:N", "k:ID{id-type:long}\tt:datetime{timezone:Asia/Tokyo}\t"+
		"u:time{timezone:+02:00}\tp:point{crs:WGS-84}\tn:int{x:1}\n"+
		"1\t2024-07-02T08:15\t08:15\t{x:1,y:2}\t\n2\t2024-07-02T08:15Z\t\t{x:1,y:2,crs:cartesian}\t"), Options{}, defaults)
	got.check(t, `1:N{"k": 1, "p": {"point": "{srid: 4326, x: 1, y: 2}"}, "t": {"datetime": "2024-07-02T08:15:00+09:00[Asia/Tokyo]"}, `+
		`"u": {"time": "08:15:00+02:00"}} 2:N{"k": 2, "p": {"point": "{srid: 7203, x: 1, y: 2}"}, "t": {"datetime": "2024-07-02T08:15:00Z"}} |`,
		`the option "x"`)
}

func TestColumnsAreReported(t *testing.T) {
	got := read(t, named("f", "id;day;rent;n:int\n1;14.03.2021;1.250,50;1\n2;02.11.2019;NA;2"), Options{}, defaults)
	want := `[{f id integer numbers, the ids []} {f day string dates as ISO text, day first []} ` +
		`{f rent float numbers, with a decimal comma, with separators between thousands, "NA" is missing []} {f n integer as the header says []}]`
	if fmt.Sprint(got.columns) != want {
		t.Errorf("got %v", got.columns)
	}
}

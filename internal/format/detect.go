package format

import (
	"regexp"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/format/diagrams"
	"collider/internal/format/propertygraphs"
	"collider/internal/format/tables"
)

var (
	jsonStart  = regexp.MustCompile(`^(\{\s*("[^"\n]*"\s*:|\}\s*$|'\w+'\s*:)|\[\s*[{\["\]])`)
	quotedText = regexp.MustCompile(`"(\\.|[^"\\])*"`)
	arrow      = regexp.MustCompile(`->|<-|\s--\s|^\w+--\w+|^[^,\t|\n]*\[\w+[\],=]`)
)

// signatures are how the files of a format begin, in the order they are tried.
var signatures = []struct {
	format string
	start  *regexp.Regexp
}{
	{"xmlbif", regexp.MustCompile(`(?is)^(<[?!].*?)?<bif[\s>]`)},
	{"graphml", regexp.MustCompile(`^<([?!]|[\w:]+(\s+[\w:]+=|>\s*<))`)},
	{"bif", regexp.MustCompile(`(?i)^((network|variable)\b` + codec.Gap + `("[^"]*"|[^,;|{<>\n]*)` + codec.Gap + `\{|probability\s*\()`)},
	{"gml", regexp.MustCompile(`^(\w+\s+("[^"]*"|[\d.]+)\s+)*graph\s*\[\s*(\w+(\s+[^=\s]|\s*\[)|[\]#])`)},
	{"modelstring", regexp.MustCompile(`^(\[1\] )?"?\[[^\[\]\n]+\]("?\s*$|\s*\[)`)},
}

// detect names the format of the current file by how it begins.
func detect(l *codec.Loader, head string) (string, error) {
	start := codec.WithoutComments(head)
	if header := diagrams.DiagramStart.FindStringSubmatch(start); header != nil {
		if strings.HasSuffix(strings.ToLower(header[2]), "graph") {
			return "dot", nil
		}
		return "dagitty", nil
	}
	if jsonStart.MatchString(start) {
		return propertygraphs.DetectJSON(l)
	}
	for _, signature := range signatures {
		if signature.start.MatchString(start) {
			return signature.format, nil
		}
	}
	return detectTable(l, start)
}

// detectTable chooses among the formats that have no fixed beginning.
func detectTable(l *codec.Loader, start string) (string, error) {
	t, err := tables.FindLoneTable(l)
	switch {
	case err == nil && t.Known && t.Agreeing() > 0, err == nil && l.Options.Header != nil:
		return "csv", nil
	case err == nil && diagrams.AsMatrix(t).Plausible():
		return "matrix", nil
	case arrow.MatchString(quotedText.ReplaceAllString(start, "x")):
		return "dagitty", nil
	case err == nil && len(t.Names()) < 2 && !t.Known:
		return "", l.Fail("the format is not recognized; Collider reads %s; a table needs a comma, semicolon, tab or pipe between its columns",
			strings.Join(Readable(), ", "))
	}
	return "csv", err
}

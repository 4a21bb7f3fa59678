package format

import (
	"regexp"
	"strings"
)

var (
	leadingComments = regexp.MustCompile(`^(\s+|(//|#).*|/\*(?s:.*?)\*/)*`)
	diagramStart    = regexp.MustCompile(`(?i)^(strict\s+)?(digraph|graph|dag|pdag|mag|pag)\b` + gap + `(("(\\.|[^"\\])*"|[^\s{"<>=,;|\[]+)` + gap + `)?\{`)
	jsonStart       = regexp.MustCompile(`^(\{\s*("[^"\n]*"\s*:|\}\s*$|'\w+'\s*:)|\[\s*[{\["\]])`)
	quotedText      = regexp.MustCompile(`"(\\.|[^"\\])*"`)
	arrow           = regexp.MustCompile(`->|<-|\s--\s|^\w+--\w+|^[^,\t|\n]*\[\w+[\],=]`)
)

// gap is white space and comments.
const gap = `(?:\s|//.*\n|/\*(?s:.*?)\*/)*`

// signatures are how the files of a format begin, in the order they are tried.
var signatures = []struct {
	format string
	start  *regexp.Regexp
}{
	{"xmlbif", regexp.MustCompile(`(?is)^(<[?!].*?)?<bif[\s>]`)},
	{"graphml", regexp.MustCompile(`^<([?!]|[\w:]+(\s+[\w:]+=|>\s*<))`)},
	{"bif", regexp.MustCompile(`(?i)^((network|variable)\b` + gap + `("[^"]*"|[^,;|{<>\n]*)` + gap + `\{|probability\s*\()`)},
	{"gml", regexp.MustCompile(`^(\w+\s+("[^"]*"|[\d.]+)\s+)*graph\s*\[\s*(\w+(\s+[^=\s]|\s*\[)|[\]#])`)},
	{"modelstring", regexp.MustCompile(`^(\[1\] )?"?\[[^\[\]\n]+\]("?\s*$|\s*\[)`)},
}

func withoutComments(head string) string {
	return strings.TrimPrefix(head, leadingComments.FindString(head))
}

// detect names the format of the current file by how it begins.
func (l *loader) detect(head string) (string, error) {
	start := withoutComments(head)
	if header := diagramStart.FindStringSubmatch(start); header != nil {
		if strings.HasSuffix(strings.ToLower(header[2]), "graph") {
			return "dot", nil
		}
		return "dagitty", nil
	}
	if jsonStart.MatchString(start) {
		return l.detectJSON()
	}
	for _, signature := range signatures {
		if signature.start.MatchString(start) {
			return signature.format, nil
		}
	}
	return l.detectTable(start)
}

// detectTable chooses among the formats that have no fixed beginning.
func (l *loader) detectTable(start string) (string, error) {
	t, err := l.findLoneTable()
	switch {
	case err == nil && t.known && t.agreeing() > 0, err == nil && l.options.Header != nil:
		return "csv", nil
	case err == nil && t.asMatrix().plausible():
		return "matrix", nil
	case arrow.MatchString(quotedText.ReplaceAllString(start, "x")):
		return "dagitty", nil
	case err == nil && len(t.names()) < 2 && !t.known:
		return "", l.fail("the format is not recognized; Collider reads %s; a table needs a comma, semicolon, tab or pipe between its columns",
			strings.Join(Readable(), ", "))
	}
	return "csv", err
}

package format

import (
	"regexp"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/format/diagrams"
	"collider/internal/format/tables"
)

// choose returns the format of a file that comes by itself: the given one, unless that has no name.
func choose(l *codec.Loader, given codec.Format) codec.Format {
	switch {
	case l.File.Sheet != nil && (given.Name == "" || given.Name == tables.Workbook.Name):
		return detectByLayout(l, "")
	case given.Name != "":
		return given
	}
	head, _ := l.Head()
	return detect(l, codec.TrimLeadingComments(head))
}

// isRegularTable tells a table from a text, where one of its cells could hold the signature of a format.
func isRegularTable(l *codec.Loader) bool {
	t, err := tables.FindSingle(l)
	return err == nil && t.IsDelimited() && !strings.ContainsAny(t.Header.Cells[0], "(#`")
}

// detect finds the format of the current file from the start of its text.
func detect(l *codec.Loader, start string) codec.Format {
	for _, f := range formats {
		if f.Signature != nil && f.Signature.MatchString(start) && (f.Confirm == nil || f.Confirm(l)) && (!f.Anywhere || !isRegularTable(l)) {
			return f
		}
	}
	for kind, signature := range unreadFormats {
		if signature.MatchString(start) {
			l.FailAt(1, "this is %s, which Collider does not read; save the graph as GraphML, GML, BIF or CSV", kind)
		}
	}
	if diagrams.LooksLikeOldDagitty(start) {
		return diagrams.Dagitty
	}
	return detectByLayout(l, start)
}

// unreadFormats would otherwise be taken for tables.
var unreadFormats = map[string]*regexp.Regexp{
	"a network of Pajek":                      regexp.MustCompile(`(?i)^(%.*\n|\s)*\*(vertices|network)\b`),
	"a graph in GDF":                          regexp.MustCompile(`^nodedef>`),
	"a network in the DSL or DSC format":      regexp.MustCompile(`^(net \w+\s*\{|belief network ")`),
	"an edge list with Python's dictionaries": regexp.MustCompile(`^\S+ \S+ \{(\}|'.*\})\n`),
	"a network of Netica":                     regexp.MustCompile(`^bnet \w+ \{`),
}

// detectByLayout chooses among the formats that have no signature: a table, a matrix, and
// dagitty without its header.
func detectByLayout(l *codec.Loader, start string) codec.Format {
	t, err := tables.FindSingle(l)
	isTable := err == nil
	switch {
	case isTable && diagrams.LooksLikeMatrix(t):
		return diagrams.Matrix
	case isTable && t.KnownHeader && t.FittingRows() > 0, isTable && l.Options.Header != nil:
		return diagrams.EdgeList
	case diagrams.LooksLikeDagitty(start) && (!isTable || !t.IsDelimited()):
		return diagrams.Dagitty
	case isTable && len(t.Names()) < 2 && !t.HoldsNodes():
		l.Fail("the format is not recognized; Collider reads %s; a table needs a comma, semicolon, tab or pipe between its columns, "+
			"or id=row if it has only one", strings.Join(Readable(), ", "))
	}
	l.Check(err)
	return diagrams.EdgeList
}

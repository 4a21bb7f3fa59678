package format

import (
	"strings"

	"collider/internal/format/codec"
	"collider/internal/format/diagrams"
	"collider/internal/format/tables"
)

// detect finds the format of the current file from the start of its text.
func detect(l *codec.Loader, start string) codec.Format {
	for _, f := range formats {
		if f.Signature != nil && f.Signature.MatchString(start) && (f.Confirm == nil || f.Confirm(l)) {
			return f
		}
	}
	return detectByLayout(l, start)
}

// detectByLayout chooses among the formats that have no signature: an edge list, a
// matrix, and dagitty without its header.
func detectByLayout(l *codec.Loader, start string) codec.Format {
	t, err := tables.FindSingle(l)
	isTable := err == nil
	switch {
	case isTable && t.KnownHeader && t.FittingRows() > 0, isTable && l.Options.Header != nil:
		return diagrams.EdgeList
	case isTable && diagrams.LooksLikeMatrix(t):
		return diagrams.Matrix
	case diagrams.LooksLikeDagitty(start):
		return diagrams.Dagitty
	case isTable && len(t.Names()) < 2 && !t.KnownHeader:
		const needsSeparator = "a table needs a comma, semicolon, tab or pipe between its columns"
		l.Fail("the format is not recognized; Collider reads %s; %s", strings.Join(Readable(), ", "), needsSeparator)
	}
	l.Check(err)
	return diagrams.EdgeList
}

package format

import (
	"strings"

	"collider/internal/format/codec"
	"collider/internal/format/diagrams"
	"collider/internal/format/tables"
)

// detect finds the format of the current file from the start of its text.
func detect(l *codec.Loader, start string) (codec.Format, error) {
	for _, f := range formats {
		if f.Signature == nil || !f.Signature.MatchString(start) {
			continue
		}
		if f.Confirm == nil {
			return f, nil
		}
		if confirmed, err := f.Confirm(l); confirmed || err != nil {
			return f, err
		}
	}
	return detectByLayout(l, start)
}

// detectByLayout chooses among the formats that have no signature: an edge list, a
// matrix, and dagitty without its header.
func detectByLayout(l *codec.Loader, start string) (codec.Format, error) {
	t, err := tables.FindSingle(l)
	isTable := err == nil
	switch {
	case isTable && t.KnownHeader && t.FittingRows() > 0, isTable && l.Options.Header != nil:
		return diagrams.EdgeList, nil
	case isTable && diagrams.LooksLikeMatrix(t):
		return diagrams.Matrix, nil
	case diagrams.LooksLikeDagitty(start):
		return diagrams.Dagitty, nil
	case isTable && len(t.Names()) < 2 && !t.KnownHeader:
		const needsSeparator = "a table needs a comma, semicolon, tab or pipe between its columns"
		err = l.Fail("the format is not recognized; Collider reads %s; %s", strings.Join(Readable(), ", "), needsSeparator)
	}
	return diagrams.EdgeList, err
}

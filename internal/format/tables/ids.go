package tables

import (
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// idSeparator stands between the parts of a composite id, unless edges give it in one column.
// Then it is spelled as neo4j-admin has it, with nothing between.
const idSeparator = "|"

// idSurvey holds what the would-be id column of a plain table has.
type idSurvey struct {
	values map[string]struct{}
	// withCapitals maps the lower case of each value that has capitals to that value.
	withCapitals map[string]string
	// differInCase are two values that differ in nothing else.
	differInCase [2]string
	// flaw says why the column cannot be the id: a value recurs or is empty. flawLine is where, in flawFile.
	flaw, flawFile string
	flawLine       int
	rows           int
	// asDates is true if the ids are dates, which become ISO text.
	asDates bool
}

func (s *idSurvey) add(cell, file string, line int) {
	id, before := graph.Normalize(cell), len(s.values)
	// A copy lets the row be freed.
	id = strings.Clone(id)
	s.values[id] = struct{}{}
	if s.flaw == "" && (id == "" || len(s.values) == before) {
		s.flaw, s.flawFile, s.flawLine = codec.Quote(id)+" is used twice", file, line
		if id == "" {
			s.flaw = "a cell is empty"
		}
	}
	if lower := strings.ToLower(id); lower != id {
		if other := s.withCapitals[lower]; other != "" && other != id {
			s.differInCase = [2]string{other, id}
		}
		s.withCapitals[lower] = id
	}
}

func (s *idSurvey) has(id string) bool {
	_, found := s.values[id]
	return found
}

// chooseIDs surveys a plain table and sets its key: the column of the options, or else the one
// named id, or else the first if that tells the rows apart.
func (n *nodeTable) chooseIDs() {
	at := n.columns.named(n.Options.ID)
	if n.Options.ID == "" || at < 0 {
		at = n.columns.named("id")
	}
	isNamed := at >= 0
	for i := len(n.columns) - 1; !isNamed && i >= 0; i-- {
		if c := n.columns[i]; c.name != "" && (!c.unnamed || len(n.sampled(i)) > 0) {
			at = i
		}
	}
	if n.Options.ID == codec.RowNumbers {
		at = -1
	}
	s := &idSurvey{values: map[string]struct{}{}, withCapitals: map[string]string{}}
	var last Row
	n.survey(func(row Row) {
		s.rows++
		n.CheckNodes(s.rows)
		last.Cells, last.Line = append(last.Cells[:0], row.Cells...), row.Line
		if at >= 0 {
			s.add(row.Cells[at], n.File.Name, row.Line)
		}
	})
	n.ids = s
	n.warnOfLastRow(last, s.rows)
	switch {
	case at < 0:
	case s.flaw == "":
		n.takeKey(at)
	case isNamed && n.Options.ID == "" && n.columns[0].unnamed:
		// R and pandas have told the rows apart themselves, so this id is of a subject with several rows.
		n.Warn("the rows are numbered from 1, since in the column %s %s on line %d", codec.Quote(n.columns[at].name), s.flaw, s.flawLine)
	case isNamed:
		n.Check(n.flawError("in the column %s, which has the ids, %s; give each row its own, or say id=row or id=COLUMN",
			codec.Quote(n.columns[at].name), s.flaw))
	default:
		n.Warn("the rows are numbered from 1, since in the first column %s on line %d; id=COLUMN names other ids", s.flaw, s.flawLine)
	}
	// The numbers that R and pandas give the rows are no data.
	isInteger := func(cell string) bool { return strings.Trim(cell, "0123456789") == "" }
	if n.columns[0].unnamed && !n.headerIsData && (slices.Equal(n.key, []int{0}) || at != 0 && n.sampleIs(0, isInteger)) {
		n.columns[0].name = ""
	}
}

func (n *nodeTable) flawError(format string, args ...any) error {
	return n.ErrorAt(0, format, args...).At(n.ids.flawFile, n.ids.flawLine, 0)
}

func (n *nodeTable) takeKey(at int) {
	c, s := &n.columns[at], n.ids
	n.key, c.notes = []int{at}, append(c.notes, "the ids")
	if c.guessed != nil {
		c.guessed.IsKey = true
	}
	for lower, id := range s.withCapitals {
		if s.has(lower) && (s.differInCase[0] == "" || id < s.differInCase[0]) {
			s.differInCase = [2]string{id, lower}
		}
	}
	if s.withCapitals = nil; s.differInCase[0] != "" {
		n.Warn("the ids %s and %s differ only in letter case, and are two nodes", codec.Quote(s.differInCase[0]), codec.Quote(s.differInCase[1]))
	}
	hasDecimals := func(cell string) bool { return isValue(cell) && strings.Count(cell, ".")+strings.Count(cell, ",") == 1 }
	if i := slices.IndexFunc(n.sampled(at), hasDecimals); i >= 0 && n.Options.ID == "" {
		n.Warn("the ids are those of the column %s, with their decimals, as in %s; id=row or id=COLUMN names others",
			codec.Quote(c.name), codec.Quote(n.sampled(at)[i]))
	}
}

// allIDs yields the ids of a plain table, without their qualifier.
func (n *nodeTable) allIDs() iter.Seq[string] {
	if len(n.key) > 0 {
		return maps.Keys(n.ids.values)
	}
	return func(yield func(string) bool) {
		for row := range n.ids.rows {
			if !yield(strconv.Itoa(row + 1)) {
				return
			}
		}
	}
}

// hasID reports whether a plain table has this id, without its qualifier.
func (n *nodeTable) hasID(id string) bool {
	if len(n.key) > 0 {
		return n.ids.has(id)
	}
	row, _ := strconv.Atoi(id)
	return row >= 1 && row <= n.ids.rows && strconv.Itoa(row) == id
}

// sharingIDs returns those of the plain tables that have an id in common with another, in time linear in their rows.
func sharingIDs(tables []*nodeTable) map[*nodeTable]bool {
	sharing, owners := map[*nodeTable]bool{}, map[string]*nodeTable{}
	plain := slices.DeleteFunc(slices.Clone(tables), func(n *nodeTable) bool { return n.ids == nil })
	for i := 0; len(plain) > 1 && i < len(plain); i++ {
		for id := range plain[i].allIDs() {
			if owner := owners[id]; owner != nil {
				sharing[owner], sharing[plain[i]] = true, true
			}
			owners[id] = plain[i]
		}
	}
	return sharing
}

package graph

import "strings"

// End is how one end of an edge is drawn.
type End uint8

// An Arrowhead says that its node is no cause of the other. A Circle leaves that open.
const (
	Tail End = iota
	Arrowhead
	Circle
)

// EdgeMark is how an edge of a causal diagram is drawn, read from one of its nodes to the other.
type EdgeMark struct {
	From, To End
}

// The marks that can be stored, each as an edge type.
var (
	Arrow       = EdgeMark{Tail, Arrowhead}
	Bidirected  = EdgeMark{Arrowhead, Arrowhead}
	Line        = EdgeMark{Tail, Tail}
	CircleArrow = EdgeMark{Circle, Arrowhead}
	Circles     = EdgeMark{Circle, Circle}
)

var markOfType = map[string]EdgeMark{Causes: Arrow, SharesCause: Bidirected, Adjacent: Line, MayCause: CircleArrow, Undetermined: Circles}

// IsCausalType reports whether an edge type stands for a mark.
func IsCausalType(edgeType string) bool {
	_, known := markOfType[edgeType]
	return known
}

// Type returns the edge type that stores the mark, or "" if there is none.
func (m EdgeMark) Type() string {
	switch m {
	case Arrow:
		return Causes
	case Bidirected:
		return SharesCause
	case Line:
		return Adjacent
	case CircleArrow:
		return MayCause
	case Circles:
		return Undetermined
	}
	return ""
}

// Reversed returns the mark as it reads from the other node.
func (m EdgeMark) Reversed() EdgeMark { return EdgeMark{m.To, m.From} }

// IsSymmetric reports whether the mark reads the same from both nodes.
func (m EdgeMark) IsSymmetric() bool { return m.From == m.To }

// PointsBack reports whether the mark's only arrowhead is at its first node.
func (m EdgeMark) PointsBack() bool { return m.From == Arrowhead && m.To != Arrowhead }

var spellings = [3][3]string{
	Tail:      {Tail: "--", Arrowhead: "->", Circle: "--o"},
	Arrowhead: {Tail: "<-", Arrowhead: "<->", Circle: "<-o"},
	Circle:    {Tail: "o--", Arrowhead: "o->", Circle: "o-o"},
}

// String spells the mark, as in "o->".
func (m EdgeMark) String() string { return spellings[m.From][m.To] }

// Dagitty spells the mark as dagitty does, as in "@->".
func (m EdgeMark) Dagitty() string { return strings.ReplaceAll(m.String(), "o", "@") }

// ParseEdgeMark reads the spellings of String, of Tetrad ("-->", "---") and of dagitty ("@->").
func ParseEdgeMark(text string) (mark EdgeMark, ok bool) {
	mark, ok = markOfSpelling[text]
	return mark, ok
}

var markOfSpelling = func() map[string]EdgeMark {
	marks := map[string]EdgeMark{"-->": Arrow, "<--": Arrow.Reversed(), "---": Line}
	for from, row := range spellings {
		for to, text := range row {
			mark := EdgeMark{End(from), End(to)}
			marks[text], marks[mark.Dagitty()] = mark, mark
		}
	}
	return marks
}()

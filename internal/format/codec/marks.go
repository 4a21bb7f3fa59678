package codec

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"collider/internal/graph"
)

// markWords are the spellings of an edge's mark beyond those of graph.ParseEdgeMark. With
// the other tables of this file, they serve all readers. Keys are in lower case.
var markWords = map[string]graph.EdgeMark{
	"directed": graph.Arrow, "→": graph.Arrow, "=>": graph.Arrow, "==>": graph.Arrow,
	"←": graph.Arrow.Reversed(), "<==": graph.Arrow.Reversed(),
	"undirected": graph.Line,
	"bidirected": graph.Bidirected, "bidirectional": graph.Bidirected,
	"↔": graph.Bidirected, "<-->": graph.Bidirected, "<=>": graph.Bidirected, "~~": graph.Bidirected,
}

// looseMarkWords are marks only under a name that leaves no doubt.
var looseMarkWords = map[string]graph.EdgeMark{
	"forward": graph.Arrow, "to": graph.Arrow,
	"back": graph.Arrow.Reversed(), "backward": graph.Arrow.Reversed(), "from": graph.Arrow.Reversed(),
	"reverse": graph.Arrow.Reversed(), "reversed": graph.Arrow.Reversed(),
	"none": graph.Line, "-": graph.Line, "–": graph.Line, "—": graph.Line,
	"both": graph.Bidirected,
}

// markHolder is what the name of an edge's attribute says of its value.
type markHolder int

const (
	// mayHoldMark is a name such as "type", whose value is often something else.
	mayHoldMark markHolder = iota + 1
	holdsMark
)

var markHolders = map[string]markHolder{
	"direction": holdsMark, "dir": holdsMark, "mark": holdsMark, "edgemark": holdsMark, "arrow": holdsMark,
	"arrows": holdsMark, "orientation": holdsMark, "edgetype": holdsMark,
	"type": mayHoldMark, "edge": mayHoldMark, "kind": mayHoldMark, "e": mayHoldMark,
	"interaction": mayHoldMark, "relation": mayHoldMark, "link": mayHoldMark,
}

// markFlags are the attributes that give a mark when they say yes or no.
var markFlags = map[string]map[bool]graph.EdgeMark{
	"directed":   {true: graph.Arrow, false: graph.Line},
	"undirected": {true: graph.Line},
	"bidirected": {true: graph.Bidirected},
}

// endShapes are the shapes that are no arrowhead, in DOT, yEd and Cytoscape.
var endShapes = map[string]graph.End{
	"": graph.Tail, "none": graph.Tail, "0": graph.Tail, "tail": graph.Tail,
	"odot": graph.Circle, "circle": graph.Circle, "transparent_circle": graph.Circle,
}

// DrawnMark returns the mark of an edge with these shapes at its start and its end. Any
// shape is an arrowhead, except that a circle is one only if it is the edge's sole shape.
func DrawnMark(start, end string) graph.EdgeMark {
	endOf := func(shape, opposite string) graph.End {
		drawn, known := endShapes[strings.ToLower(shape)]
		if !known || drawn == graph.Circle && opposite == "" {
			return graph.Arrowhead
		}
		return drawn
	}
	return graph.EdgeMark{From: endOf(start, end), To: endOf(end, start)}
}

// BareWord returns a name in lower case and with no separators, so that Edge_Type is edgetype.
func BareWord(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '_' || r == ' ' || r == '.' || r == '-' {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

// MarkIn returns the mark that one attribute of an edge states, if it states one. It also
// reports whether the attribute looks like a direction that it does not understand.
func MarkIn(name string, value any) (mark graph.EdgeMark, stated, unclear bool) {
	word := BareWord(name)
	if marks, isFlagName := markFlags[word]; isFlagName {
		yes, isFlag := Flag(value)
		mark, stated = marks[yes]
		return mark, stated && isFlag, !isFlag
	}
	holder := markHolders[word]
	text, _ := value.(string)
	if holder == 0 {
		return mark, false, false
	}
	if mark, stated = graph.ParseEdgeMark(text); !stated {
		mark, stated = markWords[strings.ToLower(text)]
	}
	// A direction of "-" is more likely the sign of an effect.
	if !stated && holder == holdsMark && (text != "-" || word != "direction") {
		mark, stated = looseMarkWords[strings.ToLower(text)]
	}
	return mark, stated, !stated && value != "" && (holder == holdsMark || looksLikeMark(text))
}

// looksLikeMark reports whether text is made of the characters in which edges are drawn.
func looksLikeMark(text string) bool {
	return len(text) > 1 && strings.ContainsAny(text, "-=~") && strings.Trim(text, "-=~<>ox*@.") == ""
}

// MarkOfAttribute is MarkIn with a warning for what is unclear. An attribute that states no mark gives an arrow.
func (l *Loader) MarkOfAttribute(name string, value any) graph.EdgeMark {
	mark, stated, unclear := MarkIn(name, value)
	if unclear {
		l.WarnOnce("mark "+name, "%s=%s was not read as a direction, so the edge is an arrow; write ->, <-, <->, --, o-> or o-o",
			name, Quote(PlainText(value)))
	}
	if !stated {
		return graph.Arrow
	}
	return mark
}

// StatedMark returns the mark that the attributes of an edge state, which is an arrow if they state none.
func (l *Loader) StatedMark(attributes graph.Properties) graph.EdgeMark {
	mark := graph.Arrow
	for name, value := range attributes {
		mark = l.AgreeOnMark(mark, l.MarkOfAttribute(name, value), attributes, name)
	}
	return mark
}

// AgreeOnMark adds the mark in one attribute to what the others have given so far. An
// attribute that points back is turned, as the edge will be.
func (l *Loader) AgreeOnMark(soFar, mark graph.EdgeMark, attributes graph.Properties, name string) graph.EdgeMark {
	if mark == graph.Arrow {
		return soFar
	}
	if soFar != graph.Arrow && soFar != mark {
		l.Fail("the attributes %s draw the edge in different ways", strings.Join(slices.Sorted(maps.Keys(attributes)), ", "))
	}
	if mark.PointsBack() {
		attributes[name] = mark.Reversed().String()
	}
	return mark
}

// AddStatedEdge is AddMarkedEdge for an edge whose attributes may state its mark.
func (l *Loader) AddStatedEdge(from, to string, attributes graph.Properties) {
	l.AddMarkedEdge(from, l.StatedMark(attributes), to, attributes)
}

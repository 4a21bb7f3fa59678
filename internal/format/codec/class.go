package codec

import (
	"cmp"

	"collider/internal/graph"
)

// Class returns the graph's class so far: that of the options, or else of the
// file's header, or else the one that the marks of its edges show.
func (l *Loader) Class() graph.Class {
	return cmp.Or(l.Options.Class, l.declaredClass, l.shownClass, graph.DAG)
}

// DeclareClass takes the class that a file states.
func (l *Loader) DeclareClass(class graph.Class) {
	if err := class.Check(); err != nil {
		l.Fail("%v", err)
	}
	l.declaredClass = class
	graph.SendClass(l.sink, l.Class())
}

// DeclareClassLate is DeclareClass for a file that states it after its edges, which must agree with it.
func (l *Loader) DeclareClassLate(class graph.Class) {
	agrees := l.shownClass == "" || l.shownClass == class || l.shownClass == graph.PDAG && class == graph.Undirected
	if !agrees && l.Options.Class == "" {
		l.Fail("the edges are those of a %s, but the file states another class; say class=%[1]s", l.shownClass)
	}
	l.DeclareClass(class)
}

// MarkedEdge returns the edge that a file draws with a mark. It fails if the graph's class would give that another meaning.
func (l *Loader) MarkedEdge(from int32, mark graph.EdgeMark, to int32, properties graph.Properties) graph.Edge {
	if mark.PointsBack() {
		from, mark, to = to, mark.Reversed(), from
	}
	if mark != graph.Arrow || l.declaredClass == graph.Undirected {
		l.admit(mark)
	}
	return graph.Edge{From: from, To: to, Type: mark.Type(), Properties: properties}
}

func (l *Loader) admit(mark graph.EdgeMark) {
	const selection = "the edge %s is a mark of selection bias in a %s, which is not supported"
	needed := graph.DAG
	switch {
	case mark.From == graph.Circle || mark.To == graph.Circle:
		needed, l.shownClass = graph.PAG, graph.PAG
	case mark == graph.Line:
		needed, l.shownClass = graph.PDAG, cmp.Or(l.shownClass, graph.PDAG)
		if l.firstUndirectedLine == 0 {
			l.firstUndirectedLine = max(l.Line(), 1)
		}
	}
	switch class := l.Class(); {
	case l.Options.Class == graph.Undirected:
	case mark.Type() == "":
		l.Fail(selection, mark, graph.PAG)
	case class.IsAncestral() && l.firstUndirectedLine > 0:
		l.FailAt(l.firstUndirectedLine, selection, graph.Line, class)
	case class == graph.Undirected && mark != graph.Line:
		l.Fail("an undirected graph has no edge %s; write digraph or pdag before the brace, or say class=pdag", mark)
	case class == graph.DAG && needed != graph.DAG:
		l.Fail("a dag has no edge %s; say class=%s", mark, needed)
	}
	graph.SendClass(l.sink, l.Class())
}

// AddMarkedEdge is AddCausalEdge for an edge that a file draws with a mark.
func (l *Loader) AddMarkedEdge(from string, mark graph.EdgeMark, to string, properties graph.Properties) {
	l.addOnce(l.MarkedEdge(l.Find(from), mark, l.Find(to), properties))
}

// CheckUndirected refuses a file with no directions, unless the options expect that. Most such files have lost them by mistake.
func (l *Loader) CheckUndirected(line int, why string) {
	if l.Options.Class != graph.Undirected {
		l.FailAt(line, "%s; save it with directions, or say class=undirected", why)
	}
}

package diagrams

import (
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// family is a variable with its parents, as a Bayesian network declares them.
type family struct {
	// names has the child and then the parents. A name with spaces may take several.
	names []string
	// beforeBar counts those before a "|", which are the child's.
	beforeBar int
	line      int
}

// addFamilies adds the edges of a network whose variables are all known.
func addFamilies(l *codec.Loader, families []family) {
	definedOn := make(map[int32]int, len(families))
	for _, f := range families {
		l.SetLine(f.line)
		name, parents := takeKnownName(l, f.names)
		if f.beforeBar > 0 {
			name, parents = strings.Join(f.names[:f.beforeBar], " "), f.names[f.beforeBar:]
		}
		child := l.Find(name)
		if first, again := definedOn[child]; again {
			l.Fail("the parents of %s were already given on line %d", codec.Quote(name), first)
		}
		definedOn[child] = f.line
		for len(parents) > 0 && l.Err == nil {
			var parent string
			parent, parents = takeKnownName(l, parents)
			l.AddCausalEdge(parent, name, graph.Causes, nil)
		}
	}
}

// mostWordsInName bounds the search of takeKnownName. It is a guess.
const mostWordsInName = 12

// takeKnownName splits off the first name of a list whose writer put no quotes around names
// with spaces: the most words that name a node, or else the first word.
func takeKnownName(l *codec.Loader, words []string) (name string, rest []string) {
	for count := min(len(words), mostWordsInName); count > 1; count-- {
		name = strings.Join(words[:count], " ")
		if _, known := l.Lookup(name); known {
			return name, words[count:]
		}
	}
	return words[0], words[1:]
}

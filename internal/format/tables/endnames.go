package tables

import (
	"regexp"
	"slices"

	"collider/internal/format/codec"
	"collider/internal/format/tables/guess"
)

// endNames are the pairs of headers that name the two ends of an edge.
var endNames = [][2]string{
	{"from", "to"}, {"source", "target"}, {"cause", "effect"}, {"parent", "child"}, {"src", "dst"},
	{"source", "destination"}, {"start", "end"}, {"tail", "head"},
	{"node1", "node2"}, {"nodea", "nodeb"}, {"vertex1", "vertex2"}, {"src", "tgt"}, {"src", "dest"},
}

// likelyEndNames name the ends only in a table that has no other column.
var likelyEndNames = [][2]string{
	{"var1", "var2"}, {"variable1", "variable2"}, {"origin", "destination"}, {"regulator", "target"}, {"predictor", "outcome"},
	{"exposure", "outcome"}, {"source", "sink"}, {"causes", "effects"}, {"parents", "children"},
}

var (
	// endAffix matches what may stand around one of those names, as in source_id.
	endAffix = regexp.MustCompile(`(?i)[ _.-]?(id|node|vertex|var|variable)$|^(node|id)[ _.-]`)
	// numberedEnd matches what may be a header or a node.
	numberedEnd = regexp.MustCompile(`(?i)^(node|vertex|var|variable)[ _.-]?(\d+|[a-z])$`)
)

// ends returns the two columns whose names show an edge's ends.
func (cs columns) ends() (from, to int, found bool) {
	if from, to = cs.find(fieldStart), cs.find(fieldEnd); from >= 0 || to >= 0 {
		return from, to, from >= 0 && to >= 0
	}
	// Cytoscape's table has both ends in one cell, as in "a (activates) b".
	if joint := cs.named("shared name"); joint >= 0 && cs.named("shared interaction") >= 0 {
		return joint, joint, true
	}
	pairs := endNames
	if len(slices.DeleteFunc(slices.Clone(cs), func(c column) bool { return c.name == "" || c.unnamed })) == 2 {
		pairs = slices.Concat(pairs, likelyEndNames)
	} else if cs.named("direction") >= 0 {
		// This is ggdag's table.
		pairs = slices.Concat(pairs, [][2]string{{"name", "to"}})
	}
	// Few names are short enough to be an end's, and the rest need no regular expression.
	const longest = len("destination_variable")
	exact, unaffixed := map[string]int{}, map[string]int{}
	for i, c := range slices.Backward(cs) {
		if len(c.name) <= longest && !guess.IsNumber(c.name) {
			exact[codec.BareWord(c.name)], unaffixed[codec.BareWord(endAffix.ReplaceAllString(c.name, ""))] = i, i
		}
	}
	for _, named := range []map[string]int{exact, unaffixed} {
		for _, pair := range pairs {
			from, hasFrom := named[pair[0]]
			if to, hasTo := named[pair[1]]; hasFrom && hasTo {
				return from, to, true
			}
		}
	}
	return 0, 0, false
}

func hasEnds(cells []string) bool {
	_, _, found := columnsOf(cells).ends()
	return found
}

func hasID(cells []string) bool { return columnsOf(cells).find(fieldID) >= 0 }

func isKnownHeader(cells []string) bool { return hasEnds(cells) || hasID(cells) }

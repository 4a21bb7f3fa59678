package fault

import (
	"fmt"
	"strconv"
	"strings"

	"collider/internal/base/abridge"
)

const (
	// namesShown keeps a message readable; the evidence holds more.
	namesShown = 12
	// nodesInEvidence keeps an error from sending back a whole list that it was sent.
	nodesInEvidence = 100
)

// List formats names for a message. It quotes them, and shows only the first few.
func List(names []string) string {
	return Series(len(names), func(i int) string { return strconv.Quote(names[i]) })
}

// Series formats the first few of some items for a message.
func Series(count int, item func(i int) string) string {
	shown := make([]string, min(count, namesShown))
	for i := range shown {
		shown[i] = item(i)
	}
	return strings.Join(shown, ", ") + andMore(count)
}

// Chain formats a directed path for a message. It shows only the first few nodes.
func Chain(nodes []string) string {
	return strings.Join(abridgeAll(nodes[:min(len(nodes), namesShown)]), " -> ") + andMore(len(nodes))
}

func abridgeAll(names []string) (short []string) {
	for _, name := range names {
		short = append(short, abridge.Line(name))
	}
	return short
}

func andMore(count int) string {
	if count <= namesShown {
		return ""
	}
	return fmt.Sprintf(" and %d more", count-namesShown)
}

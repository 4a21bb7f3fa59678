package fault

import (
	"fmt"
	"strconv"
	"strings"
)

// namesShown keeps a message readable; the evidence holds the whole list.
const namesShown = 12

// List spells names for a message, quoted, and cut short when there are many.
func List(names []string) string {
	quoted := make([]string, min(len(names), namesShown))
	for i := range quoted {
		quoted[i] = strconv.Quote(names[i])
	}
	return strings.Join(quoted, ", ") + rest(names)
}

// Chain spells a directed path for a message, cut short when it is long.
func Chain(nodes []string) string {
	return strings.Join(nodes[:min(len(nodes), namesShown)], " -> ") + rest(nodes)
}

func rest(names []string) string {
	if len(names) <= namesShown {
		return ""
	}
	return fmt.Sprintf(" and %d more", len(names)-namesShown)
}

package fault

import (
	"fmt"
	"strconv"
	"strings"
)

// namesShown keeps a message readable; the evidence holds the whole list.
const namesShown = 12

// List formats names for a message. It quotes them, and shows only the first few.
func List(names []string) string {
	quoted := make([]string, min(len(names), namesShown))
	for i := range quoted {
		quoted[i] = strconv.Quote(names[i])
	}
	return strings.Join(quoted, ", ") + andMore(names)
}

// Chain formats a directed path for a message. It shows only the first few nodes.
func Chain(nodes []string) string {
	return strings.Join(nodes[:min(len(nodes), namesShown)], " -> ") + andMore(nodes)
}

func andMore(names []string) string {
	if len(names) <= namesShown {
		return ""
	}
	return fmt.Sprintf(" and %d more", len(names)-namesShown)
}

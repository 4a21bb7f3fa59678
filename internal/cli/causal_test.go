package cli

import (
	"fmt"
	"strings"
	"testing"

	"collider/api/apitest"
)

func TestCausalCommands(t *testing.T) {
	s := apitest.Start(t)
	name := s.Import("dag { x [exposure] y [outcome] a [adjusted]  x <- c -> y <- a  x -> y  i -> x }")
	for flags, want := range map[string]string{
		"dsep -x i -y c -z y --explain --engine memory": "  i -> x <- c\nThis path is open: the collider x is opened by its descendant y.\n",
		"adjust":                      "  {a, c}\n",
		"adjust --ignore-adjusted":    ":\n  {c}\n",
		"adjust --include i":          ":\n  {c, i}\n",
		"adjust --check":              "{} is not a valid",
		"adjust -z c":                 "{c} is a valid",
		"adjust -z c --kind all":      "collider: -z checks one set",
		"separate -x i -y a":          "  {}, the empty set\n",
		"separate -x i -y x":          "No separator exists",
		"separate -x i -y y -z c,x":   "and is minimal",
		"separate -x i -y y -z a,c,x": "would without {a}",
		"separate -x i -y y -z x":     "  i -> x <- c -> y\n",
		"independencies":              "i _||_ y | c, x\n",
		"instruments -x c -y y":       "No instrument was found",
		"blanket i":                   "Markov blanket of i: {c, x}\n",
	} {
		command, flags, _ := strings.Cut(flags, " ")
		got, status := executeLine(t, fmt.Sprintf("%s %s --server %s %s", command, name, s.URL, flags))
		if !strings.Contains(got, want) || (status != 0) != strings.HasPrefix(want, "collider:") {
			t.Errorf("%s %s: status %d, and no %q in:\n%s", command, flags, status, want, got)
		}
	}
}

func TestAGeneratedFileImportsWhole(t *testing.T) {
	s := apitest.Start(t)
	// At this size most nodes of ER have no edge.
	for _, family := range []string{"er", "BA", "LF", "TR"} {
		file, _ := executeLine(t, "generate "+family+" 90")
		again, _ := executeLine(t, "generate "+family+" 90 --seed 1")
		other, _ := executeLine(t, "generate "+family+" 90 --seed 2")
		if nodes := len(s.Export(s.Import(file)).Nodes); nodes != 90 || again != file || other == file {
			t.Errorf("%s: %d nodes; seed 1 repeats: %v; seed 2 differs: %v", family, nodes, again == file, other != file)
		}
	}
	for line, want := range map[string]string{
		"generate XX 5": "family", "generate TR 0": "at least one node", "generate ER 1000000": "--max-edges",
		"generate ER 5 --probability 2": "probability", "generate BA 5 --links 0": "link", "generate TR 5 --format xls": "format",
	} {
		if got, status := executeLine(t, line); status != exitError || !strings.Contains(got, want) {
			t.Errorf("%s: status %d, %s", line, status, got)
		}
	}
}

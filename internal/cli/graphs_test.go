package cli

import (
	"bytes"
	"crypto/rand"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"collider/api/apitest"
)

func TestGraphCommands(t *testing.T) {
	s := apitest.Start(t)
	name := s.Name()
	label := "Part" + rand.Text()[:8]
	picture := filepath.Join(t.TempDir(), "team.svg")
	s.Cypher("CREATE (:"+label+" {id: 1})-[:FEEDS]->(:"+label+" {id: 2})", nil)
	defer s.Cypher("MATCH (n:"+label+") DETACH DELETE n", nil)
	t.Chdir("../../examples/team")
	for _, step := range []struct {
		command, arguments, input, want string
		status                          int
	}{
		{command: "import", arguments: "works_on.csv people.csv projects.csv", want: "5 nodes, 3 edges"},
		{
			command: "import", arguments: "--nodes Person=people.csv --nodes projects.csv --relationships ON=works_on.csv",
			want: "5 nodes, 3 edges",
		},
		{command: "graphs", want: "Person        3  id, joined, name, skills\nVariable      2  budget, id, title\n"},
		{command: "export", arguments: "--format csv", want: "ana,atlas,ON,0.6\n"},
		{command: "export", arguments: "-o " + picture},
		{
			command: "import", arguments: "people.csv works_on.csv",
			want: `works_on.csv, line 2: an edge names the node "atlas"`, status: exitError,
		},
		{command: "import", arguments: "people.csv nobody.csv", want: "there is no file nobody.csv", status: exitError},
		{command: "import", arguments: ".", want: "is a folder", status: exitError},
		{command: "import", want: "name a file", status: exitError},
		{command: "import", arguments: "- --no-header", input: "a,b\nb,c", want: "3 nodes, 2 edges"},
		{command: "import", arguments: "- --header", input: "a,b\nb,c", want: "2 nodes, 1 edge\n"},
		{command: "attach", arguments: "--labels " + label + " --edge-types FEEDS,OTHER", want: "2 nodes, 1 edge\n"},
		{command: "delete"},
		{command: "graphs", want: "there is no graph", status: exitError},
	} {
		arguments := append([]string{step.command, name, "--server", s.URL}, strings.Fields(step.arguments)...)
		output, status := execute(t, step.input, arguments...)
		if status != step.status || !strings.Contains(output, step.want) {
			t.Errorf("%s %s: status %d and\n%s\nwant %d and %q", step.command, step.arguments, status, output, step.status, step.want)
		}
	}
	if content, err := os.ReadFile(picture); err != nil || !bytes.HasPrefix(content, []byte("<svg")) {
		t.Errorf("the picture is %.40q, error %v", content, err)
	}
}

package cli

import (
	"cmp"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
)

var updateSettings = flag.Bool("update", false, "rewrite the tables of docs/settings.md")

const (
	settingsPage   = "../../docs/settings.md"
	settingsMarker = "<!-- From here on: go test ./internal/cli -run Settings -update -->\n"
)

func TestTheSettingsPageListsEveryFlag(t *testing.T) {
	page, err := os.ReadFile(settingsPage)
	if err != nil {
		t.Fatal(err)
	}
	introduction, _, _ := strings.Cut(string(page), settingsMarker)
	want := introduction + settingsMarker + settingsTables(t)
	if *updateSettings {
		if err := os.WriteFile(settingsPage, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if string(page) != want {
		t.Error("docs/settings.md is out of date; run: go test ./internal/cli -run Settings -update")
	}
}

// A shell that has the server's settings must not change what another command does.
func TestAVariableOfTheServerMeansNothingElse(t *testing.T) {
	meanings := map[string]string{}
	for _, f := range serveFlags() {
		meanings[f.Envs[0]] = f.Help
	}
	_ = kong.Visit(newParser(io.Discard, io.Discard).Model, func(node kong.Visitable, next kong.Next) error {
		if f, ok := node.(*kong.Flag); ok && f.Name != "help" {
			if len(f.Envs) != 1 || strings.Contains(f.Envs[0], "NEO_4") {
				t.Errorf("--%s has the variables %q", f.Name, f.Envs)
			} else if meaning, taken := meanings[f.Envs[0]]; taken && meaning != f.Help {
				t.Errorf("%s means both %q and %q", f.Envs[0], meaning, f.Help)
			}
		}
		return next(nil)
	})
}

func serveFlags() []*kong.Flag {
	commands := newParser(io.Discard, io.Discard).Model.Children
	return commands[slices.IndexFunc(commands, func(command *kong.Node) bool { return command.Name == "serve" })].Flags
}

// settingsTables returns a table for each group of the flags of serve.
func settingsTables(t *testing.T) string {
	var groups []string
	rows := map[string]string{}
	for _, f := range serveFlags() {
		group := "Server"
		if f.Group != nil {
			group = f.Group.Title
		}
		if rows[group] == "" {
			groups = append(groups, group)
		}
		if f.Help == "" || len(f.Envs) != 1 {
			t.Fatalf("--%s needs a help text and one variable", f.Name)
		}
		name := "`--" + f.Name + "`"
		if f.Envs[0] != "COLLIDER_"+strings.ToUpper(strings.ReplaceAll(f.Name, "-", "_")) {
			name += ", `" + f.Envs[0] + "`"
		}
		help := strings.NewReplacer("|", `\|`, "<", `\<`).Replace(f.Help)
		unset := "none"
		if f.IsBool() {
			unset = "off"
		}
		rows[group] += fmt.Sprintf("| %s | %s | %s |\n", name, cmp.Or(f.Default, unset), help)
	}
	var tables strings.Builder
	for _, group := range groups {
		fmt.Fprintf(&tables, "\n## %s\n\n| Flag | Default | Meaning |\n|---|---|---|\n%s", group, rows[group])
	}
	return tables.String()
}

package main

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
	settingsMarker = "<!-- From here on: go test ./cmd/collider -run Settings -update -->\n"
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
		t.Error("docs/settings.md is out of date; run: go test ./cmd/collider -run Settings -update")
	}
}

// settingsTables returns a table for each group of the flags of serve.
func settingsTables(t *testing.T) string {
	commands := newParser(io.Discard, io.Discard).Model.Children
	serve := commands[slices.IndexFunc(commands, func(command *kong.Node) bool { return command.Name == "serve" })]
	var groups []string
	rows := map[string]string{}
	for _, f := range serve.Flags {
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
		rows[group] += fmt.Sprintf("| %s | %s | %s |\n", name, cmp.Or(f.Default, "none"), help)
	}
	var tables strings.Builder
	for _, group := range groups {
		fmt.Fprintf(&tables, "\n## %s\n\n| Flag | Default | Meaning |\n|---|---|---|\n%s", group, rows[group])
	}
	return tables.String()
}

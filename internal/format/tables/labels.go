package tables

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

var (
	extension    = regexp.MustCompile(`(?i)(\.\w{1,5})?(\.gz)?$`)
	headerSuffix = regexp.MustCompile(`(?i)[._-]headers?$`)
	// genericName matches the name of a file that says which half of a graph it has, and not of what.
	genericName = regexp.MustCompile(`(?i)(^|[^a-z])(nodes?|vertices|variables|vars|edges?|arcs|arrows|links|relationships|rels)([ ` +
		`_-]?(list|table))?$`)
)

// stem returns a file's name without its folder and extension, or "" if it has no name of its own.
func stem(name string) string {
	if slices.Contains([]string{"", "-", "file", "blob", "standard input"}, name) {
		return ""
	}
	return extension.ReplaceAllString(path.Base(strings.ReplaceAll(name, `\`, "/")), "")
}

// ownName returns the name of the table's sheet or file.
func (t *Table) ownName() string {
	if t.file.Sheet != nil {
		return t.file.Sheet.Label
	}
	if len(t.parts) > 0 {
		return headerSuffix.ReplaceAllString(stem(t.file.Name), "")
	}
	return stem(t.file.Name)
}

// label gives each table of nodes its labels, and a qualifier where it shares ids with another.
func (s *tableSet) label() {
	sharing := sharingIDs(s.nodes)
	for _, n := range s.nodes {
		_, given, _ := strings.Cut(n.file.Role, ":")
		n.labels = strings.FieldsFunc(given, func(r rune) bool { return r == ':' })
		// Variable is what released clients get for a typed table, a part named nodes, and the nodes beside an edge list.
		isVariable := n.ids == nil && len(n.parts) == 0 || n.file.Role != "" && n.file.Sheet == nil ||
			len(s.nodes) == 1 && len(s.edges) > 0 && genericName.MatchString(n.ownName())
		switch {
		case len(n.labels) > 0:
		case n.ids == nil && n.columns[n.key[0]].options["label"] != "" && n.columns.find(fieldLabel) < 0:
			n.labels = []string{n.columns[n.key[0]].options["label"]}
		case n.columns.find(fieldLabel) >= 0:
		case isVariable && !sharing[n]:
			n.labels = codec.VariableLabels
		default:
			n.labels = []string{cmp.Or(n.ownName(), s.Options.Label, graph.Variable)}
		}
		if sharing[n] && len(n.labels) > 0 {
			n.qualifier = n.labels[0] + ":"
		}
	}
}

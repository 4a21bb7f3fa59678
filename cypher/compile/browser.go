package compile

import (
	"fmt"
	"strings"
	"unicode"

	"collider/internal/graph"
	"collider/internal/rules"
)

// A link to Neo4j Browser ends at the first & or #, even an encoded one.
var linkSafe = strings.NewReplacer("&", `\u0026`, "#", `\u0023`)

// BrowserQuery returns a query that draws the violations of a rule. Neo4j Browser
// has no parameters to give it, so its constants are written out; Collider never
// runs it. It is the rule itself if Neo4j can validate that, and
// otherwise it finds the examples, each a list of the ids of the source's nodes.
func (m Compiler) BrowserQuery(nodes []int64, examples [][]string, limit int) string {
	c, source := m.compiler(), m.Rule.Source
	c.literal, c.Summary = true, nil
	var lines []string
	if m.IsNative() {
		lines = append(lines, c.source(source, nodes), "WITH * WHERE NOT coalesce("+c.holds(m.Rule.Target)+", false)")
	} else {
		lines = c.listed(source, examples)
	}
	var columns []string
	for _, variable := range source.Variables() {
		columns = append(columns, c.variables[variable]+" AS "+Quote(escape(variable)))
	}
	lines = append(lines, "RETURN "+strings.Join(columns, ", "), fmt.Sprint("LIMIT ", limit))
	return linkSafe.Replace(strings.Join(lines, "\n"))
}

func (c *compiler) listed(source rules.Pattern, examples [][]string) []string {
	rows := make([]any, len(examples))
	for i, ids := range examples {
		row := make([]any, len(ids))
		for j, id := range ids {
			row[j] = c.Scope.StoredIDs([]string{id})
		}
		rows[i] = row
	}
	lines := []string{"// Part of this rule is checked outside Neo4j, so these are the listed examples.", "UNWIND " + literal(rows) + " AS ids", "WITH DISTINCT ids"}
	for i, node := range source.Nodes {
		v := c.variables[node.Var]
		lines = append(lines, fmt.Sprintf("%s AND %s IN ids[%d]", c.pin(c.Scope.Nodes(v)), c.Scope.ID(v), i))
	}
	if source.Where = nil; len(source.Edges) > 0 {
		lines = append(lines, c.match(source, source.Variables()))
	}
	return lines
}

// pin writes out the parameter in a piece of the Scope's Cypher, if need be. Only
// those of an imported graph have it, and they hold no name of a user's.
func (c *compiler) pin(piece string) string {
	if !c.literal || c.Scope.Attachment != nil {
		return piece
	}
	return strings.ReplaceAll(piece, "$generation", literal(c.Scope.Generation))
}

func literal(value any) string {
	switch value := value.(type) {
	case nil:
		return "null"
	case string:
		return stringLiteral(value)
	case float64:
		return strings.Replace(rules.Constant(value).String(), "e+", "e", 1)
	case graph.Tagged:
		return string(value.Kind) + "(" + stringLiteral(value.Text) + ")"
	case []any:
		return listLiteral(value)
	case []int64:
		return listLiteral(value)
	default:
		return fmt.Sprint(value)
	}
}

func listLiteral[T any](items []T) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = literal(item)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

// stringLiteral doubles a backslash as two escapes, for the reason given at quoter.
func stringLiteral(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case r == '\\':
			out.WriteString(`\u005C\u005C`)
		case r == '"':
			out.WriteString(`\"`)
		case unicode.IsControl(r):
			fmt.Fprintf(&out, `\u%04X`, r)
		default:
			out.WriteRune(r)
		}
	}
	return `"` + out.String() + `"`
}

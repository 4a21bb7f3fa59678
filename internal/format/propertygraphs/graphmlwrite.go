package propertygraphs

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"fmt"
	"maps"
	"slices"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// keyDeclaration is a <key>. A property has one for each type that its values have.
type keyDeclaration struct{ domain, name, kind string }

// asJSON is the kind of a value that GraphML has no type for.
const asJSON = "json"

type graphMLWriter struct {
	*bufio.Writer
	// keys maps each declaration to its number, which writeKeys assigns.
	keys map[keyDeclaration]int
}

// writeGraphML writes labels and types where Neo4j's own export has them.
func writeGraphML(out *bufio.Writer, g *graph.Graph) error {
	w := graphMLWriter{out, map[keyDeclaration]int{}}
	if err := cmp.Or(codec.CheckIDs(g, "graphml", survivesAsXML), w.findKeys(g)); err != nil {
		return err
	}
	w.writeKeys()
	if g.Class.IsDAG() {
		fmt.Fprintln(w, `  <graph edgedefault="directed">`)
	} else {
		fmt.Fprintf(w, `  <key id="%s" for="graph" attr.name="%[1]s" attr.type="string"/>
  <graph edgedefault="directed"><data key="%[1]s">%s</data>`+"\n", classKey, g.Class)
	}
	labelEscaper := strings.NewReplacer(`\`, `\\`, ":", `\:`)
	for _, node := range g.Nodes {
		labels := ""
		for _, label := range node.Labels {
			labels += ":" + xmlText(labelEscaper.Replace(label))
		}
		fmt.Fprintf(w, `    <node id="%s" labels="%s"><data key="labels">%[2]s</data>`, xmlText(node.ID), labels)
		w.writeData("node", node.Properties)
	}
	for _, edge := range g.Edges {
		fmt.Fprintf(w, `    <edge source="%s" target="%s" label="%s"><data key="label">%[3]s</data>`,
			xmlText(g.Nodes[edge.From].ID), xmlText(g.Nodes[edge.To].ID), xmlText(edge.Type))
		w.writeData("edge", edge.Properties)
	}
	fmt.Fprint(w, "  </graph>\n</graphml>\n")
	return nil
}

// findKeys collects the declarations, and refuses a name that XML cannot hold.
func (w graphMLWriter) findKeys(g *graph.Graph) error {
	names := map[string]bool{}
	note := func(domain string, properties graph.Properties, labels ...string) {
		for name, value := range properties {
			w.keys[declarationOf(domain, name, value)] = 0
			names[name] = true
		}
		for _, label := range labels {
			names[label] = true
		}
	}
	for _, node := range g.Nodes {
		note("node", node.Properties, node.Labels...)
	}
	for _, edge := range g.Edges {
		note("edge", edge.Properties, edge.Type)
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		if !survivesAsXML(name) {
			return codec.CannotHold("graphml", name)
		}
	}
	return nil
}

func declarationOf(domain, name string, value any) keyDeclaration {
	kind := codec.TypeName(value)
	text, isText := value.(string)
	if isText && !survivesAsXML(text) || !slices.Contains([]string{"string", "long", "double", "boolean"}, kind) {
		kind = asJSON
	}
	return keyDeclaration{domain, name, kind}
}

func (w graphMLWriter) writeKeys() {
	fmt.Fprint(w, xml.Header, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="labels" for="node" attr.name="labels" attr.type="string"/>
  <key id="label" for="edge" attr.name="label" attr.type="string"/>
`)
	for i, key := range slices.SortedFunc(maps.Keys(w.keys), func(a, b keyDeclaration) int {
		return cmp.Or(cmp.Compare(b.domain, a.domain), cmp.Compare(a.name, b.name), cmp.Compare(a.kind, b.kind))
	}) {
		w.keys[key] = i
		kind := key.kind
		if kind == asJSON {
			kind = `string" attr.encoding="json`
		}
		fmt.Fprintf(w, "  <key id=\"d%d\" for=\"%s\" attr.name=\"%s\" attr.type=\"%s\"/>\n", i, key.domain, xmlText(key.name), kind)
	}
}

func (w graphMLWriter) writeData(domain string, properties graph.Properties) {
	for _, name := range slices.Sorted(maps.Keys(properties)) {
		key := declarationOf(domain, name, properties[name])
		text := codec.PlainText(properties[name])
		if key.kind == asJSON {
			text = nonCharacters.Replace(string(codec.AppendJSON(nil, properties[name])))
		}
		fmt.Fprintf(w, `<data key="d%d">%s</data>`, w.keys[key], xmlText(text))
	}
	fmt.Fprintf(w, "</%s>\n", domain)
}

// nonCharacters escapes what JSON allows and XML does not.
var nonCharacters = strings.NewReplacer("\ufffe", `\ufffe`, "\uffff", `\uffff`)

func survivesAsXML(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool {
		return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xfffe || r == 0xffff
	})
}

func xmlText(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text))
	return escaped.String()
}

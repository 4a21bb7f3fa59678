package diagrams

import (
	"regexp"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// XMLBIF is the XML form of BIF. Only the structure is read.
var XMLBIF = codec.Format{Name: "xmlbif", Signature: regexp.MustCompile(`(?is)^(<[?!].*?)?<bif[\s>]`), Read: readXMLBIF}

func readXMLBIF(l *codec.Loader) {
	var families []family
	l.ScanXML("bif", "network", func(e *codec.Element) {
		switch e.Name {
		case "variable":
			properties := graph.Properties{}
			for _, property := range e.Texts("property") {
				readBIFProperty(property, properties)
			}
			l.AddVariable(onlyText(l, e, "name"), properties)
		case "definition", "probability":
			families = append(families, family{names: append([]string{onlyText(l, e, "for")}, e.Texts("given")...), line: e.Line})
		}
	})
	addFamilies(l, families)
}

// onlyText returns the text of the one child of this name.
func onlyText(l *codec.Loader, e *codec.Element, child string) string {
	texts := e.Texts(child)
	if len(texts) != 1 {
		l.Fail("a <%s> needs one <%s>, and this one has %d", e.Name, child, len(texts))
		return ""
	}
	return texts[0]
}

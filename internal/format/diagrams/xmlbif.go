package diagrams

import (
	"maps"
	"regexp"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// XMLBIF is the XML form of BIF. Only the structure is read.
var XMLBIF = codec.Format{Name: "xmlbif", Signature: regexp.MustCompile(`(?is)^(<[?!].*?)?<bif[\s>]`), Read: readXMLBIF}

func readXMLBIF(l *codec.Loader) error {
	var families []family
	err := l.ScanXML("bif", "network", func(e *codec.Element) error {
		switch e.Name {
		case "variable":
			name, err := onlyText(l, e, "name")
			if err != nil {
				return err
			}
			properties := graph.Properties{}
			for _, property := range e.Texts("property") {
				maps.Copy(properties, statedPosition(property))
			}
			return l.AddNode(codec.Variable(name, properties))
		case "definition", "probability":
			child, err := onlyText(l, e, "for")
			families = append(families, family{child, e.Texts("given"), e.Line})
			return err
		}
		return nil
	})
	if err != nil {
		return err
	}
	return addFamilies(l, families)
}

// onlyText returns the text of the one child of this name.
func onlyText(l *codec.Loader, e *codec.Element, child string) (string, error) {
	texts := e.Texts(child)
	if len(texts) != 1 {
		return "", l.Fail("a <%s> needs one <%s>, and this one has %d", e.Name, child, len(texts))
	}
	return texts[0], nil
}

package format

import (
	"maps"

	"collider/internal/graph"
)

// readXMLBIF reads the structure of a network in the XML form of BIF.
func readXMLBIF(l *loader) error {
	var families []family
	err := l.scanXML("bif", "network", func(e *element) error {
		switch e.name {
		case "variable":
			name, err := l.onlyText(e, "name")
			if err != nil {
				return err
			}
			properties := graph.Properties{}
			for _, property := range e.texts("property") {
				maps.Copy(properties, statedPosition(property))
			}
			return l.addNode(variable(name, properties))
		case "definition", "probability":
			child, err := l.onlyText(e, "for")
			families = append(families, family{child, e.texts("given"), e.line})
			return err
		}
		return nil
	})
	if err != nil {
		return err
	}
	return l.addFamilies(families)
}

func (l *loader) onlyText(e *element, child string) (string, error) {
	texts := e.texts(child)
	if len(texts) != 1 {
		return "", l.fail("a <%s> needs one <%s>, and this one has %d", e.name, child, len(texts))
	}
	return texts[0], nil
}

package format

import (
	"maps"
	"slices"

	"collider/internal/graph"
)

var roleAliases = map[string]string{
	"e": graph.Exposure, "source": graph.Exposure,
	"o": graph.Outcome, "target": graph.Outcome,
	"a": graph.Adjusted,
	"l": graph.Latent, "u": graph.Latent, "unobserved": graph.Latent,
	"s": graph.Selected,
}

// merged returns the defaults with the attributes laid over them, and changes neither.
func merged(defaults, attributes graph.Properties) graph.Properties {
	if len(defaults) == 0 {
		return attributes
	}
	all := maps.Clone(defaults)
	maps.Copy(all, attributes)
	return all
}

// attributes reads any number of lists such as [latent, pos="1,2"].
func (p *dotParser) attributes() (attributes graph.Properties) {
	for p.accept("[") {
		for p.until("]") {
			if p.accept(",") || p.accept(";") {
				continue
			}
			name, err := p.schemaName("property name", p.identifier(`an attribute or "]"`))
			p.check(err)
			if attributes == nil {
				attributes = graph.Properties{}
			}
			if attributes[name] = true; p.accept("=") {
				attributes[name] = p.value(name)
			}
		}
	}
	return attributes
}

// value keeps quoted text as text, but for the attributes whose type is known.
func (p *dotParser) value(name string) any {
	text := p.identifier("a value")
	bare := p.last.kind == word
	if flag, err := parseBoolean(text); err == nil && (slices.Contains(graph.Roles, name) || bare && !isNumber(text)) {
		return flag
	}
	if number, lossless := losslessNumber(text); lossless && bare {
		return number
	}
	if number, err := parseNumber(text); err == nil && slices.Contains([]string{"beta", "eps", "weight"}, name) {
		return number
	}
	return text
}

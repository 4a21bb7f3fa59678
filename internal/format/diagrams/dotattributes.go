package diagrams

import (
	"maps"
	"slices"

	"collider/internal/format/codec"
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
	for p.Accept("[") {
		for p.Until("]") {
			if p.Accept(",") || p.Accept(";") {
				continue
			}
			name, err := p.SchemaName("property name", p.identifier(`an attribute or "]"`))
			p.Check(err)
			if attributes == nil {
				attributes = graph.Properties{}
			}
			if attributes[name] = true; p.Accept("=") {
				attributes[name] = p.value(name)
			}
		}
	}
	return attributes
}

// value keeps quoted text as text, but for the attributes whose type is known.
func (p *dotParser) value(name string) any {
	text := p.identifier("a value")
	bare := p.Last.Kind == codec.Word
	if flag, err := codec.ParseBoolean(text); err == nil && (slices.Contains(graph.Roles, name) || bare && !isNumber(text)) {
		return flag
	}
	if number, lossless := codec.LosslessNumber(text); lossless && bare {
		return number
	}
	if number, err := codec.ParseNumber(text); err == nil && slices.Contains([]string{"beta", "eps", "weight"}, name) {
		return number
	}
	return text
}

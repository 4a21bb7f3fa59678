package diagrams

import (
	"maps"
	"slices"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// withShortRole turns one of dagitty's other names for a role into the stored one. In DOT, a=1 may be any number.
func (p *dotParser) withShortRole(name string, value any) (string, any) {
	role := codec.DagittyRole(name)
	switch saysYes := value == int64(1) || value == "yes"; {
	case role == "":
	case value == true, saysYes && p.dagitty:
		return role, true
	case saysYes && codec.RoleNamed(name) == "":
		p.WarnOnce("role "+name, "%s=%v was not read as a role; for that, write [%s]", name, value, role)
	}
	return name, value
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
			name := p.SchemaName("property name", p.identifier(`an attribute or "]"`))
			if attributes == nil {
				attributes = graph.Properties{}
			}
			attributes[name] = true
			if p.Accept("=") {
				attributes[name] = p.value(name)
			}
		}
	}
	return attributes
}

// value reads the value of an attribute. A bare boolean or number gets its type. Quoted
// text stays text, unless the attribute is a role or a coefficient.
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

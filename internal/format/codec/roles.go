package codec

import (
	"cmp"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/graph"
)

// roleSpelling is what the name of an attribute says of a role.
type roleSpelling struct {
	role string
	// negated is true if the role is the attribute's opposite.
	negated bool
	// dagittyOnly is true of a name that elsewhere is likely to mean something else.
	dagittyOnly bool
	// doubtful is true of a name that some tools use for a role and others do not.
	doubtful bool
}

// roleSpellings is the one table of roles, for all readers. Its keys are in lower case.
var roleSpellings = map[string]roleSpelling{
	graph.Exposure: {role: graph.Exposure},
	"treatment":    {role: graph.Exposure, doubtful: true},
	"e":            {role: graph.Exposure, dagittyOnly: true},
	"source":       {role: graph.Exposure, dagittyOnly: true},

	graph.Outcome: {role: graph.Outcome},
	"o":           {role: graph.Outcome, dagittyOnly: true},
	"target":      {role: graph.Outcome, dagittyOnly: true},

	graph.Adjusted: {role: graph.Adjusted},
	"a":            {role: graph.Adjusted, dagittyOnly: true},

	graph.Latent: {role: graph.Latent},
	"unobserved": {role: graph.Latent},
	"unmeasured": {role: graph.Latent},
	"observed":   {role: graph.Latent, negated: true},
	"observable": {role: graph.Latent, negated: true},
	"measured":   {role: graph.Latent, negated: true},
	"hidden":     {role: graph.Latent, doubtful: true},
	"l":          {role: graph.Latent, dagittyOnly: true},
	"u":          {role: graph.Latent, dagittyOnly: true},

	graph.Selected: {role: graph.Selected},
	"s":            {role: graph.Selected, dagittyOnly: true},
}

// roleHolders are the attributes whose value may name a role, as in status="latent".
// Those that map to true are meant for roles.
var roleHolders = map[string]bool{
	"role": true, "roles": true, "status": false, "type": false, "node_type": false, "kind": false, "class": false,
}

// RoleNamed returns the role that a word names by itself, such as "Unobserved", or "".
func RoleNamed(word string) string {
	if spelling := roleSpellings[strings.ToLower(word)]; !spelling.negated && !spelling.dagittyOnly {
		return spelling.role
	}
	return ""
}

// SpellsRole reports whether an attribute of this name says whether its node has a role.
func SpellsRole(name string) bool {
	spelling, known := roleSpellings[strings.ToLower(name)]
	return known && !spelling.dagittyOnly
}

// DagittyRole returns the role that dagitty gives an attribute of this name, or "".
func DagittyRole(name string) string {
	if spelling := roleSpellings[name]; spelling.dagittyOnly || name == "unobserved" {
		return spelling.role
	}
	return ""
}

// Flag reads a value that says yes or no.
func Flag(value any) (yes, isFlag bool) {
	switch strings.ToLower(strings.TrimSpace(PlainText(value))) {
	case "true", "1", "1.0", "yes", "t", "y":
		return true, true
	case "false", "0", "0.0", "no", "f", "n":
		return false, true
	}
	return false, false
}

// MarkRoles sets each role that a node's attributes spell to true. The attributes themselves
// stay. What looks like a role and is none gives a warning.
func (l *Loader) MarkRoles(node string, attributes graph.Properties) {
	var roles []string
	for name, value := range attributes {
		roles = append(roles, l.rolesIn(node, name, value)...)
	}
	for _, role := range roles {
		attributes[role] = true
	}
	label, _ := attributes[graph.CaptionLabel].(string)
	if attributes[graph.Latent] == nil && (soundsLatent(node) || soundsLatent(label)) {
		l.WarnOnce("sounds latent", "%s is not marked latent, whatever its name says, so it may be offered for adjustment", Quote(node))
	}
}

func soundsLatent(name string) bool {
	return strings.Contains(name, "nobserved") || strings.Contains(name, "nmeasured")
}

// rolesIn returns the roles that one attribute gives.
func (l *Loader) rolesIn(node, name string, value any) (roles []string) {
	word := strings.ToLower(name)
	if isForRoles, mayHold := roleHolders[word]; mayHold {
		// pgmpy writes a set, such as {'latents'}.
		for _, item := range strings.FieldsFunc(PlainText(value), func(r rune) bool { return strings.ContainsRune(`{}[]'",;`, r) }) {
			if item = strings.TrimSpace(item); isForRoles {
				item, _, _ = strings.Cut(item, " ")
			}
			// Elsewhere, "selected" is more likely to be the state of a record.
			if role := cmp.Or(RoleNamed(item), RoleNamed(strings.TrimSuffix(item, "s"))); role != "" && (isForRoles || role != graph.Selected) {
				roles = append(roles, role)
			} else if isForRoles {
				l.WarnOnce("role "+word, "%s=%s of %s was not read as a role; the roles are %s", name, Quote(item), Quote(node),
					fault.List(graph.Roles))
			}
		}
		return roles
	}
	// Flags are often named is_latent or the like.
	spelling, known := roleSpellings[strings.TrimLeft(strings.TrimPrefix(word, "is"), "_.")]
	if !known || spelling.dagittyOnly || value == "" {
		return nil
	}
	switch yes, isFlag := Flag(value); {
	case !isFlag:
		l.WarnOnce("role "+word, "%s=%s of %s was not read as a role; a role is set by true, 1 or yes",
			name, Quote(PlainText(value)), Quote(node))
	case yes != spelling.negated:
		if spelling.doubtful {
			l.WarnOnce("role "+word, "the attribute %s was read as the role %s, first of %s", name, spelling.role, Quote(node))
		}
		return []string{spelling.role}
	}
	return nil
}

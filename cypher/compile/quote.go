package compile

import (
	"encoding/hex"
	"strings"
)

// Cypher decodes \uXXXX before it looks for the closing backtick, so a
// backslash must be written as an escape itself.
var quoter = strings.NewReplacer("`", "``", `\`, `\u005C`)

// Quote spells a label, an edge type or a property name for use in a statement.
// It is the only way by which a user's text becomes Cypher.
func Quote(name string) string {
	return "`" + quoter.Replace(name) + "`"
}

const (
	// reservedPrefix begins, in some letter case, every name of Collider's own.
	reservedPrefix = "_collider"
	escapedPrefix  = "_collider_escaped_"
)

// Reserved reports whether a name could be one of Collider's own.
func Reserved(name string) bool {
	return len(name) >= len(reservedPrefix) && strings.EqualFold(name[:len(reservedPrefix)], reservedPrefix)
}

// escape returns the name under which an imported label, type or property is
// stored: itself, unless Neo4j refuses it or it could be one of Collider's.
func escape(name string) string {
	if name == "" || Reserved(name) || strings.ContainsRune(name, 0) {
		return escapedPrefix + hex.EncodeToString([]byte(name))
	}
	return name
}

// unescape undoes escape. It reports false for a name of Collider's own.
func unescape(stored string) (string, bool) {
	if encoded, ok := strings.CutPrefix(stored, escapedPrefix); ok {
		name, err := hex.DecodeString(encoded)
		return string(name), err == nil
	}
	return stored, !Reserved(stored)
}

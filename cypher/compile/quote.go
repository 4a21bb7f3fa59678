package compile

import (
	"encoding/hex"
	"strings"
)

// quoter escapes backslashes as well as backticks, because Cypher decodes \uXXXX
// before it looks for the closing backtick.
var quoter = strings.NewReplacer("`", "``", `\`, `\u005C`)

// Quote returns a label, an edge type or a property name in backticks, for use in a statement.
//
// In the statements that Collider runs, a user's text is either a parameter or a name
// that has passed through Quote. The query that Compiler.BrowserQuery hands to the user
// is the exception: it also holds constants and ids, which stringLiteral escapes.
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

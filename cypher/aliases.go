package cypher

import (
	"collider/cypher/compile"
	"collider/internal/rules"
)

type (
	// Scope says which nodes and edges of the database make up one graph.
	Scope = compile.Scope
	// Attachment names data that is in Neo4j already.
	Attachment = compile.Attachment
	// Selection is a pattern, and what to read of each of its matches.
	Selection = compile.Selection
)

// Quote is compile.Quote.
func Quote(name string) string { return compile.Quote(name) }

// Native is compile.Native.
func Native(c rules.Constraint) bool { return compile.Native(c) }

// Package lists has what package slices lacks: converting each item of a list.
package lists

// Map converts each item of a list. Its result is never nil, so neither JSON nor
// Neo4j's driver sends it as null.
func Map[From, To any](items []From, convert func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

package causal

// Limit bounds a list by its items, and by the nodes in them all.
type Limit struct {
	Items, Nodes int
}

// admit takes an item out of what is left. It reports false when there is no
// room; the item that uses up the nodes is still let in.
func (l *Limit) admit(nodes int) bool {
	room := l.Items > 0 && l.Nodes > 0
	l.Items, l.Nodes = l.Items-1, l.Nodes-nodes
	return room
}

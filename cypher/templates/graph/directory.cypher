// The ref and the id of every node of a graph.
{{.Nodes "n"}}
RETURN id(n), {{.ID "n"}}

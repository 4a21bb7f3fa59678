// The nodes that some rules can see, with their edges and the properties that the rules read.
{{.Nodes}}
RETURN id(n), {{.Scope.ID "n"}}, labels(n), [{{.NodeValues}}],
  {{if .HasEdges}}[(n)-[e{{.Types}}]->(m) | [id(e), id(m), type(e), [{{.EdgeValues}}]]]{{else}}null{{end}}

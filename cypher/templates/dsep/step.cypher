// The nodes one edge away from some sources.
//   $sources  refs
//   $z        the conditioning set, where the edges that leave it are dropped
UNWIND $sources AS ref
MATCH (source) WHERE id(source) = ref
WITH source
MATCH (source){{.Left}}[e{{.Edge}}]{{.Right}}(n)
{{- if .Conditioned}} WHERE {{template "dsep/kept"}}{{end}}
WITH DISTINCT n WHERE {{.Inside "n"}}
RETURN collect(id(n))

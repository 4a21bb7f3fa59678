// Everything that some sources reach through open nodes, by one search for each.
// DISTINCT right after the match makes Neo4j search breadth first, and list no paths.
//   $sources  refs
//   $nodes    the open nodes if $open is true, and otherwise all the others
//   $z        the conditioning set, where the edges that leave it are dropped
UNWIND $sources AS ref
MATCH (source) WHERE id(source) = ref
MATCH path = (source){{.Left}}[{{.Edge}}*0..]{{.Right}}(n)
WHERE all(m IN nodes(path) WHERE (id(m) IN $nodes) = $open AND {{.Inside "m"}} OR m = source)
{{- if .Conditioned}}
  AND all(e IN relationships(path) WHERE {{template "dsep/kept"}})
{{- end}}
WITH DISTINCT n
RETURN collect(id(n))

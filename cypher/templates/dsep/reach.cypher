// Everything that some sources reach through open nodes, by one search for each.
// DISTINCT right after the match makes Neo4j search breadth first, and list no paths.
//   $refs.sources  where to start
//   $refs.nodes    the open nodes if $open is true, and otherwise all the others
//   $refs.z        the conditioning set, where the edges that leave it are dropped
MATCH (source) WHERE id(source) IN $refs.sources
WITH source
MATCH path = (source){{.Left}}[{{.Edge}}*0..]{{.Right}}(n)
WHERE all(m IN nodes(path) WHERE (id(m) IN $refs.nodes) = $open AND {{.Inside "m"}} OR m = source)
{{- if .Conditioned}}
  AND all(e IN relationships(path) WHERE {{template "dsep/kept"}})
{{- end}}
WITH DISTINCT n
RETURN collect(id(n))

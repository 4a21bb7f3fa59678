// Several levels of one breadth-first search from many sources. It returns the open
// nodes that it found, level by level, and how many of them it has expanded. Each
// level stays a list of its own, since Neo4j hashes a list anew whenever it grows.
//   $refs.sources  where to start
//   $refs.nodes    the open nodes if $open is true, and otherwise all the others
//   $refs.z        the conditioning set, where the edges that leave it are dropped
//   $wide, $weight, $unreached  a level is expanded if it is smaller than $wide, or if
//                  $weight times its size is less than what is left of $unreached
WITH $refs.sources AS frontier, 0 AS expanded
{{- range $level := .Levels}}
{{- if $level}}
WITH *, expanded + size(frontier) AS expanded
{{- end}}
{{- if and $.Inward (eq $level 0)}}
// The first level is found bottom-up: each open node looks for one edge from a
// source. "+ 0" keeps Neo4j from looking up every source for every node instead.
CALL (frontier) {
  MATCH (n) WHERE id(n) IN $refs.nodes AND EXISTS {
    MATCH (source){{$.Left}}[e{{$.Edge}}]{{$.Right}}(n) WHERE
    {{- if $.Conditioned}} CASE WHEN id(source) IN frontier THEN {{template "dsep/kept"}} END
    {{- else}} id(source) + 0 IN frontier{{end}}
  }
  RETURN collect(id(n)) AS level0
}
{{- else}}
CALL (frontier{{range $level}}, level{{.}}{{end}}) {
  MATCH (source) WHERE id(source) IN frontier
  WITH source
  MATCH (source){{$.Left}}[e{{$.Edge}}]{{$.Right}}(n) WHERE {{$.Inside "n"}}
  {{- if $.Conditioned}} AND CASE WHEN (id(n) IN $refs.nodes) = $open THEN {{template "dsep/kept"}} END{{end}}
  WITH DISTINCT n
  WITH id(n) AS ref WHERE (ref IN $refs.nodes) = $open{{range $level}} AND NOT ref IN level{{.}}{{end}}
  RETURN collect(ref) AS level{{$level}}
}
{{- end}}
WITH *, CASE WHEN size(level{{$level}}) < $wide OR expanded + $weight * size(level{{$level}}) < $unreached THEN level{{$level}} ELSE [] END AS frontier
{{- end}}
RETURN []{{range .Levels}} + level{{.}}{{end}}, expanded

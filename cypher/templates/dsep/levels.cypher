// Several levels of one breadth-first search from many sources. It returns the open
// nodes that it found, level by level, and how many of the last it has not expanded.
//   $refs.sources  where to start
//   $refs.nodes    the open nodes if $open is true, and otherwise all the others
//   $refs.z        the conditioning set, where the edges that leave it are dropped
//   $wide, $unreached  a level is expanded if it is smaller than $wide, or than
//                      what it leaves of $unreached
{{- if .Inward}}
// The first level is seen from its far end: each open node looks for one edge from a
// source. "+ 0" keeps Neo4j from looking up every source for every node instead.
CALL () {
  UNWIND $refs.nodes AS ref
  MATCH (n) WHERE id(n) = ref AND EXISTS {
    MATCH (source){{.Left}}[e{{.Edge}}]{{.Right}}(n) WHERE id(source) + 0 IN $refs.sources
    {{- if .Conditioned}} AND {{template "dsep/kept"}}{{end}}
  }
  RETURN collect(ref) AS frontier
}
WITH frontier, frontier AS found, size(frontier) < $wide OR 2 * size(frontier) < $unreached AS onward
{{- else}}
WITH $refs.sources AS frontier, [] AS found, true AS onward
{{- end}}
{{- range .Levels}}
CALL (frontier, onward) {
  UNWIND CASE WHEN onward THEN frontier ELSE [] END AS ref
  MATCH (source) WHERE id(source) = ref
  WITH source
  MATCH (source){{$.Left}}[e{{$.Edge}}]{{$.Right}}(n) WHERE {{$.Inside "n"}}
  {{- if $.Conditioned}} AND {{template "dsep/kept"}}{{end}}
  RETURN collect(DISTINCT id(n)) AS neighbours
}
WITH frontier, found, onward, [m IN neighbours WHERE (m IN $refs.nodes) = $open AND NOT m IN found] AS level
WITH CASE WHEN onward THEN level ELSE frontier END AS frontier, found + level AS found
WITH frontier, found, size(frontier) < $wide OR size(frontier) + size(found) < $unreached AS onward
{{- end}}
RETURN found, size(frontier)

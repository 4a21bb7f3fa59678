// The same step seen from its far end: those candidates that are one edge away
// from some sources. It leaves a candidate at the first such edge; "+ 0" keeps
// Neo4j from looking up every source for every candidate instead.
//   $candidates, $sources  refs
//   $z                     the conditioning set, where the edges that leave it are dropped
UNWIND $candidates AS ref
MATCH (n) WHERE id(n) = ref AND EXISTS {
  MATCH (source){{.Left}}[e{{.Edge}}]{{.Right}}(n) WHERE id(source) + 0 IN $sources
  {{- if .Conditioned}} AND {{template "dsep/kept"}}{{end}}
}
RETURN collect(id(n))

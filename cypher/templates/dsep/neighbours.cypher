// The nodes one edge away from some sources.
//   $refs.sources  where to start
UNWIND $refs.sources AS ref
MATCH (source) WHERE id(source) = ref
WITH source
MATCH (source){{.Left}}[{{.Edge}}]{{.Right}}(n) WHERE {{.Inside "n"}}
RETURN collect(DISTINCT id(n))

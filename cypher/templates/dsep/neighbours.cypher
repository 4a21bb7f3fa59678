// The nodes one edge away from some sources.
//   $sources  refs
UNWIND $sources AS ref
MATCH (source) WHERE id(source) = ref
WITH source
MATCH (source){{.Left}}[{{.Edge}}]{{.Right}}(n) WHERE {{.Inside "n"}}
RETURN collect(DISTINCT id(n))

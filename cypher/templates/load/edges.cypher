// Creates edges of one type. The refs mean nothing once the generation is collected.
//   $generation
//   $starts  the refs of the nodes that the edges leave
//   $ends    for each of them a list of refs, or of [ref, properties]
MATCH (v:_ColliderGeneration {id: $generation}) WHERE v.collecting IS NULL
UNWIND range(0, size($starts) - 1) AS i
MATCH (a) WHERE id(a) = $starts[i]
UNWIND $ends[i] AS end
{{if .HasProperties -}}
MATCH (b) WHERE id(b) = end[0]
CREATE (a)-[e{{.Edge}}]->(b)
SET e = end[1]
{{- else -}}
MATCH (b) WHERE id(b) = end
CREATE (a)-[{{.Edge}}]->(b)
{{- end}}

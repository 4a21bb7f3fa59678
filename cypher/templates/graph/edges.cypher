// The edges that leave nodes. A row per node is five times as fast as one per edge.
//   $refs  the nodes
UNWIND $refs AS ref
MATCH (n) WHERE id(n) = ref
RETURN ref, [(n)-[e{{.Types}}]->(m) WHERE {{.Inside "m"}} | [id(m), type(e), properties(e)]]

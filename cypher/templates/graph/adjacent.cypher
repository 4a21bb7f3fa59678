// The neighbours of nodes in either direction, over edges of some types.
//   $refs  the nodes
UNWIND $refs AS ref
MATCH (n) WHERE id(n) = ref
RETURN ref, [(n)-[{{.Edge}}]-(m) WHERE {{.Inside "m"}} | id(m)]

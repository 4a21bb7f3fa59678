// The labels and properties of nodes.
//   $refs  the nodes
UNWIND $refs AS ref
MATCH (n) WHERE id(n) = ref AND {{.Inside "n"}}
RETURN ref, labels(n), properties(n)

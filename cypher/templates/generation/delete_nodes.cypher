// Deletes nodes of a generation.
//   $generation, $refs
UNWIND $refs AS ref
MATCH (n) WHERE id(n) = ref AND {{.Owns "n"}}
DETACH DELETE n

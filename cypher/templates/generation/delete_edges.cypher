// Deletes some of the edges at nodes of a generation.
//   $generation, $refs, $limit
UNWIND $refs AS ref
MATCH (n) WHERE id(n) = ref AND {{.Owns "n"}}
MATCH (n)-[e]-()
WITH DISTINCT e LIMIT $limit
DELETE e
RETURN count(*)

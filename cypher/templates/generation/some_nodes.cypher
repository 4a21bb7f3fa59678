// Some nodes of a generation: those under its key, and those that it holds.
//   $generation, $limit
CALL () {
  {{.Nodes "n"}}
  RETURN n LIMIT $limit
  UNION ALL
  MATCH (:_ColliderGeneration {id: $generation})-[:_COLLIDER_HOLDS]->(n)
  RETURN n LIMIT $limit
}
RETURN collect(id(n))

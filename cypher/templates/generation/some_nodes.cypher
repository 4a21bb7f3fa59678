// Some nodes of a generation: those that carry its key, and the labelled nodes of a
// materialized copy, which it holds by an edge.
//   $generation, $limit
CALL () {
  {{.Nodes "n"}}
  RETURN n LIMIT $limit
  UNION ALL
  MATCH (:_ColliderGeneration {id: $generation})-[:_COLLIDER_HOLDS]->(n)
  RETURN n LIMIT $limit
}
RETURN collect(id(n))

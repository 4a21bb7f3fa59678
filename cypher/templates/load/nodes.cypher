// Creates nodes of a generation, and returns their refs in order.
//   $generation
//   $nodes  [id, labels, properties] for each
MATCH (v:_ColliderGeneration {id: $generation}) WHERE v.collecting IS NULL
UNWIND $nodes AS node
CREATE (n:_ColliderNode:$(node[1]))
SET n = node[2], n._collider_generation = $generation, n._collider_id = node[0]
RETURN collect(id(n))

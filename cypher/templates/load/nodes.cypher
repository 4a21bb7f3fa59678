// Creates nodes of a generation, and returns their refs in order.
//   $generation
//   $nodes  [labels, properties] for each; the properties include Collider's own
MATCH (v:_ColliderGeneration {id: $generation}) WHERE v.collecting IS NULL
UNWIND $nodes AS node
CREATE (n:_ColliderNode:$(node[0]))
SET n = node[1]
RETURN collect(id(n))

// Writes the marks. A copy keeps one label, its role, because Neo4j Browser draws
// nodes that share any label alike; from here on its generation holds it by an edge.
//   $copy   the generation of the copy
//   $role   the label
//   $nodes  [ref, id] for each
MATCH (v:_ColliderGeneration {id: $copy}) WHERE v.collecting IS NULL
UNWIND $nodes AS node
MATCH (c) WHERE id(c) = node[0] AND c._collider_generation = $copy
REMOVE c:_ColliderNode
SET c:$($role), c._collider_id = node[1]
CREATE (v)-[:_COLLIDER_HOLDS]->(c)

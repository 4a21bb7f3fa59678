// Gives the hidden cause behind each a <-> b a node of its own in the copy.
//   $copy   the generation of the copy
//   $nodes  refs of the originals
UNWIND $nodes AS ref
MATCH (n) WHERE id(n) = ref
MATCH (n)-[e:SHARES_CAUSE]->(m) WHERE m <> n AND {{.Inside "m"}}
CREATE (c:_ColliderNode {_collider_generation: $copy, _collider_id: -1 - id(e), name: '(hidden)'})
RETURN collect(id(c))

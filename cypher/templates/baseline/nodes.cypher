// Creates the nodes of a scratch copy.
//   $copy   its generation
//   $nodes  a number for each
UNWIND $nodes AS number
CREATE (n:_ColliderNode {_collider_generation: $copy, _collider_id: number})
RETURN collect(id(n))

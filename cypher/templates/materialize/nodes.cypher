// Copies nodes with their properties (the paper's rule R_V). Until it is labelled,
// a copy is found by the ref of its original.
//   $copy   the generation of the copy
//   $nodes  [ref, id] of each original
UNWIND $nodes AS node
MATCH (n) WHERE id(n) = node[0]
CREATE (c:_ColliderNode)
SET c = n {.*, _collider_generation: $copy, _collider_id: node[0], name: coalesce(n.name, node[1]),
           _collider_labels: [label IN labels(n) WHERE label <> '_ColliderNode']}
RETURN collect(id(c))

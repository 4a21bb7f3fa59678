// Creates the edges of a scratch copy.
//   $copy   its generation
//   $nodes  [ref of the start, ref of the end] for each edge
UNWIND $nodes AS ends
MATCH (a) WHERE id(a) = ends[0] AND a._collider_generation = $copy
MATCH (b) WHERE id(b) = ends[1] AND b._collider_generation = $copy
CREATE (a)-[:_COLLIDER_CAUSES]->(b)

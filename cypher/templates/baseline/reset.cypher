// Takes the marks and the d-collision graph off a scratch copy.
//   $copy, $nodes  the generation of the scratch copy, and refs
{{template "baseline/each" -}}
REMOVE n:_ColliderX:_ColliderZ:_ColliderAncestor:_ColliderMarked
WITH n
MATCH (n)-[e:_COLLIDER_UNDIRECTED|_COLLIDER_DIRECTED]->()
DELETE e

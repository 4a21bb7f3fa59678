// Marks what X reaches along undirected edges and against arrows, with one search
// from each node.
//   $copy, $nodes  the generation of the scratch copy, and refs
{{template "baseline/each" -}}
  AND EXISTS { (n)-[:_COLLIDER_UNDIRECTED|_COLLIDER_DIRECTED*0..]->(:_ColliderX) }
SET n:_ColliderMarked

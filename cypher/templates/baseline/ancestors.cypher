// Marks Z and its ancestors, with one search from each node.
//   $copy, $nodes  the generation of the scratch copy, and refs
{{template "baseline/each" -}}
  AND EXISTS { (n)-[:_COLLIDER_CAUSES*0..]->(:_ColliderZ) }
SET n:_ColliderAncestor

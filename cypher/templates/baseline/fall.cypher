// The nodes that no marked node reaches along undirected edges and with arrows,
// by one search from each.
//   $copy, $nodes  the generation of the scratch copy, and refs
{{template "baseline/each" -}}
  AND NOT n:_ColliderZ
  AND NOT EXISTS { (n)<-[:_COLLIDER_UNDIRECTED|_COLLIDER_DIRECTED*0..]-(:_ColliderMarked) }
RETURN collect(n._collider_id)

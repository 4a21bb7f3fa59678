// Makes sure that a graph has a catalog node to lock.
//   $name  the graph
MERGE (:_ColliderGraph {name: $name})

// Takes a graph's write lock until the transaction ends.
//   $name  the graph
MATCH (g:_ColliderGraph {name: $name})
SET g.lock = true
REMOVE g.lock

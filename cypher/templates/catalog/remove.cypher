// Removes a graph's name.
//   $name  the graph
MATCH (g:_ColliderGraph {name: $name})
DELETE g

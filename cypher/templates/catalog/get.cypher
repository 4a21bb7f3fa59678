// The current version of the graphs with a given name, or of all.
//   $name  the name
MATCH (g:_ColliderGraph{{if .ByName}} {name: $name}{{end}})
MATCH (v:_ColliderGeneration {id: g.generation})
RETURN g.name, v.id, v.version, v.settled, v.attachment
ORDER BY g.name

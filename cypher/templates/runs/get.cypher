// The run with a given id, or the newest ones.
//   $id, $limit
MATCH (r:_ColliderRun{{if .}} {id: $id}{{end}}) WHERE r.expires > datetime()
RETURN r.id, r.kind, r.graph, r.status, r.result, r.generation, r.created, r.expires
ORDER BY r.created DESC
LIMIT $limit

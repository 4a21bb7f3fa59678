// The run with a given id, or the newest ones.
//   $id, $limit
//   $longest  a longer result is left out
MATCH (r:_ColliderRun{{if .}} {id: $id}{{end}}) WHERE r.expires > datetime()
WITH r ORDER BY r.created DESC LIMIT $limit
RETURN r.id, r.kind, r.graph, r.status, CASE WHEN r.result_bytes <= $longest THEN r.result END,
       r.generation, r.created, r.expires, r.finished, r.progress, r.error,
       r.result_bytes IS NOT NULL, r.status = 'running' AND r.lease <= datetime()

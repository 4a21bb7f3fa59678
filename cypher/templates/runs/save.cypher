// Creates or updates the record of a run.
//   $id, $kind, $graph, $status
//   $result  JSON
//   $generation  the nodes that the run owns, or null
//   $milliseconds  until it expires
MERGE (r:_ColliderRun {id: $id})
ON CREATE SET r.created = datetime()
SET r.kind = $kind, r.graph = $graph, r.status = $status, r.result = $result, r.generation = $generation,
    r.expires = datetime() + duration({milliseconds: $milliseconds})

// Asks the server that has a run to cancel it.
//   $id
MATCH (r:_ColliderRun {id: $id}) WHERE r.status = 'running'
SET r.cancel = true

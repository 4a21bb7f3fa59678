// Deletes the record of a run.
//   $id
MATCH (r:_ColliderRun {id: $id})
DETACH DELETE r

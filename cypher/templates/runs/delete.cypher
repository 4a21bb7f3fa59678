// Deletes the record of a run, and returns the generation that it owned.
//   $id
MATCH (r:_ColliderRun {id: $id})
SET r.lock = true
WITH r, r.generation AS generation
DETACH DELETE r
RETURN generation

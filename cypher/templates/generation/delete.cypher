// Deletes the record of an emptied generation.
//   $generation
MATCH (v:_ColliderGeneration {id: $generation})
DETACH DELETE v

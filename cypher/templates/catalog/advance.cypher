// Counts a change made in place.
//   $generation
MATCH (v:_ColliderGeneration {id: $generation})
SET v.version = v.version + 1

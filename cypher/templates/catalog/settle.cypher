// Records that the last change made in place has been applied in full.
//   $generation
MATCH (v:_ColliderGeneration {id: $generation})
SET v.settled = v.version

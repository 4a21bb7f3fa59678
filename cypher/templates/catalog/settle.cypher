// Records that the last change has been applied in full.
//   $generation
MATCH (v:_ColliderGeneration {id: $generation})
SET v.settled = v.version

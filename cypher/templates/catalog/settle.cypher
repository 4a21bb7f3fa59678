// Records that the current version is visible in full.
//   $generation
MATCH (v:_ColliderGeneration {id: $generation})
SET v.settled = v.version

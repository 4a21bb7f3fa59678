// Stores a summary.
//   $generation
//   $summary  JSON
MATCH (v:_ColliderGeneration {id: $generation})
SET v.summary = $summary

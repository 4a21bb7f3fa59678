// Stores a summary with the version that it describes.
//   $generation, $version
//   $summary  JSON
MATCH (v:_ColliderGeneration {id: $generation})
SET v.summary = $summary, v.summary_version = $version

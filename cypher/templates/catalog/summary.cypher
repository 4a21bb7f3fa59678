// The stored summary of a generation, and the version that it describes.
//   $generation
MATCH (v:_ColliderGeneration {id: $generation})
RETURN v.summary, v.summary_version

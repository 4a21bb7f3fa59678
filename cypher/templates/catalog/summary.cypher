// The stored summary of a generation.
//   $generation
MATCH (v:_ColliderGeneration {id: $generation})
RETURN v.summary

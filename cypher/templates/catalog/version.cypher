// The version that a generation holds; no row once its nodes may be gone.
//   $generation
MATCH (v:_ColliderGeneration {id: $generation}) WHERE v.collecting IS NULL
RETURN v.version

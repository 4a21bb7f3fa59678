// Makes a generation the current one of a graph, unless it is being collected.
//   $name, $generation, $version
//   $attachment, $summary  JSON
MATCH (v:_ColliderGeneration {id: $generation})
SET v.expires = null
WITH v WHERE v.collecting IS NULL
MATCH (g:_ColliderGraph {name: $name})
SET g.generation = v.id, v.version = $version, v.attachment = $attachment, v.summary = $summary
RETURN v.id

// Keeps what undoes a repair on its run, so that the two go together.
//   $id       the run
//   $header   JSON
//   $steps    gzip of JSON, or null once the repair is undone
//   $generation, $version  the graph as the repair found it
MATCH (r:_ColliderRun {id: $id})
SET r.repair_header = $header, r.repair_steps = $steps, r.repair_generation = $generation, r.repair_version = $version

// What undoes a repair, and the later repairs of its graph that have not been undone, newest first.
//   $id  the run
MATCH (r:_ColliderRun {id: $id}) WHERE r.repair_header IS NOT NULL
RETURN r.repair_header, r.repair_steps, r.repair_generation, r.repair_version, COLLECT {
  MATCH (later:_ColliderRun)
  WHERE later.repair_generation = r.repair_generation AND later.repair_version > r.repair_version AND later.repair_steps IS NOT NULL
  RETURN [later.id, later.repair_header] ORDER BY later.repair_version DESC
}

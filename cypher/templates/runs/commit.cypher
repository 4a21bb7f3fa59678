// Stores the outcome of a running run, in the transaction of the work that it did. It
// gives no row if the run was cancelled or given up, and then the work must be rolled back.
//   $id, $result, $result_bytes, $generation, $ttl
MATCH (r:_ColliderRun {id: $id})
SET r.lock = true
REMOVE r.lock
WITH r WHERE r.cancel IS NULL AND r.lease > datetime.realtime()
SET r.result = $result, r.result_bytes = $result_bytes, r.generation = $generation,
    r.expires = datetime() + duration({milliseconds: $ttl})
RETURN r.id

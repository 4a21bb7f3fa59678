// Stores the outcome of a running run, with the work that it did. No row: it must not take effect.
//   $id, $result, $result_bytes, $generation, $ttl
MATCH (r:_ColliderRun {id: $id})
SET r.lock = true
REMOVE r.lock
WITH r WHERE r.cancel IS NULL AND r.lease > datetime.realtime()
SET r.result = $result, r.result_bytes = $result_bytes, r.generation = $generation,
    r.expires = datetime() + duration({milliseconds: $ttl})
RETURN r.id

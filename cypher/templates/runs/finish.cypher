// Ends a run. One whose work has been committed succeeded, whatever went wrong later.
//   $id, $status, $ttl
//   $result, $result_bytes, $error  JSON, or null
MATCH (r:_ColliderRun {id: $id})
SET r.finished = datetime()
WITH r, r.result_bytes IS NOT NULL AS committed
SET r.status = CASE WHEN committed THEN 'succeeded' ELSE $status END,
    r.error = CASE WHEN NOT committed THEN $error END,
    r.expires = CASE WHEN committed THEN r.expires ELSE datetime() + duration({milliseconds: $ttl}) END,
    r.result = coalesce($result, r.result), r.result_bytes = coalesce($result_bytes, r.result_bytes)
REMOVE r.lease, r.progress, r.cancel

// Extends the lease of a running run. It gives no row if the run was deleted, or if its
// lease has run out, since it may then have been reported as failed.
//   $id, $lease, $ttl
//   $progress  JSON
MATCH (r:_ColliderRun {id: $id})
SET r.progress = $progress
WITH r, datetime.realtime() + duration({milliseconds: $lease}) AS lease WHERE r.lease > datetime()
SET r.lease = lease, r.expires = CASE WHEN r.result_bytes IS NULL THEN lease + duration({milliseconds: $ttl}) ELSE r.expires END
RETURN r.cancel IS NOT NULL

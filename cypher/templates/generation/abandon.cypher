// Ends the lease on a generation, unless it has been published: a commit that
// seemed to fail may have gone through.
//   $generation
MATCH (v:_ColliderGeneration {id: $generation})
SET v.lock = true
REMOVE v.lock
WITH v
SET v.expires = CASE WHEN v.expires IS NOT NULL THEN datetime() END

// Extends the lease on a generation, and never shortens it. It gives no row if the
// generation is being collected.
//   $generation
//   $milliseconds  from now, by the database's clock
MATCH (v:_ColliderGeneration {id: $generation})
SET v.lock = true
REMOVE v.lock
WITH v WHERE v.collecting IS NULL
WITH v, datetime() + duration({milliseconds: $milliseconds}) AS expires
SET v.expires = CASE WHEN v.expires < expires THEN expires ELSE v.expires END
RETURN v.id

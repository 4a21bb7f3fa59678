// Takes an expired generation for collection. It gives no row if that is in use, or taken.
//   $generation
//   $milliseconds  how long other collectors keep away
MATCH (v:_ColliderGeneration {id: $generation})
SET v.lock = true
REMOVE v.lock
WITH v WHERE v.expires <= datetime.realtime()
SET v.collecting = true, v.expires = datetime() + duration({milliseconds: $milliseconds})
RETURN v.id

// Creates a generation, or changes when it may be collected.
//   $generation
//   $milliseconds  from now, by the database's clock
MERGE (v:_ColliderGeneration {id: $generation})
SET v.expires = datetime() + duration({milliseconds: $milliseconds})

// Records a migration as applied.
//   $version  its number
MERGE (m:_ColliderMigration {version: $version})
ON CREATE SET m.applied = datetime()

// The number of the last migration applied, or null.
MATCH (m:_ColliderMigration)
RETURN max(m.version)

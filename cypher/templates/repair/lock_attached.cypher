// Takes one lock for all attached graphs, since two of them may share nodes. The
// record of the first migration is a node that every database has.
MATCH (m:_ColliderMigration {version: 1})
SET m.lock = true
REMOVE m.lock

// The catalog, the generations that own nodes, the nodes themselves, and runs.
// docs/architecture.md describes what each holds.

CREATE CONSTRAINT collider_migration IF NOT EXISTS
FOR (m:_ColliderMigration) REQUIRE m.version IS UNIQUE;

CREATE CONSTRAINT collider_graph IF NOT EXISTS
FOR (g:_ColliderGraph) REQUIRE g.name IS UNIQUE;

CREATE CONSTRAINT collider_generation IF NOT EXISTS
FOR (v:_ColliderGeneration) REQUIRE v.id IS UNIQUE;

CREATE CONSTRAINT collider_node IF NOT EXISTS
FOR (n:_ColliderNode) REQUIRE (n._collider_generation, n._collider_id) IS UNIQUE;

CREATE CONSTRAINT collider_run IF NOT EXISTS
FOR (r:_ColliderRun) REQUIRE r.id IS UNIQUE;

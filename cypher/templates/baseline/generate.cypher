// Writes the edges of the d-collision graph into each node: directed into an
// unconditioned collider, and otherwise one each way, which a search can follow.
//   $copy, $nodes  the generation of the scratch copy, and refs
{{template "baseline/each" -}}
WITH n, [(n)<-[:_COLLIDER_CAUSES]-(p) WHERE NOT p:_ColliderZ | p] AS parents
WITH n, parents, size(parents) >= 2 AND NOT n:_ColliderAncestor AS collider
FOREACH (p IN CASE WHEN collider THEN parents ELSE [] END | CREATE (p)-[:_COLLIDER_DIRECTED]->(n))
FOREACH (p IN CASE WHEN collider THEN [] ELSE parents END | CREATE (p)-[:_COLLIDER_UNDIRECTED]->(n), (n)-[:_COLLIDER_UNDIRECTED]->(p))

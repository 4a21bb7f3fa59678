// Generates the d-collision graph, one node and its incoming edges at a time (the
// paper's rule R_E), and returns the unconditioned colliders: nodes outside the
// ancestors of Z with two or more parents outside Z. Edges that leave Z are
// dropped; those into a collider stay directed, and the rest become undirected.
//   $copy   the generation of the copy
//   $nodes  [ref of the original, ref of the copy, whether it is Z or an ancestor] for each
//   $z      refs of the originals
//   $hidden  whether to follow SHARES_CAUSE
//   $marks   the mark of each type that is no plain arrow
//   $undirected  whether the edges that enter Z are dropped too, and none collide
UNWIND $nodes AS node
MATCH (n) WHERE id(n) = node[0]
MATCH (c) WHERE id(c) = node[1] AND c._collider_generation = $copy
CALL (n) {
{{- if .Edge}}
  MATCH (n)<-[e{{.Edge}}]-(p) WHERE {{.Inside "p"}} AND NOT id(p) IN $z AND NOT ($undirected AND id(n) IN $z)
  RETURN id(p) AS parent, properties(e) AS properties, type(e) AS type
  UNION ALL
{{- end}}
  // The hidden cause behind a <-> b has been copied under a negative key.
  MATCH (n)-[e:SHARES_CAUSE]-(p) WHERE $hidden AND p <> n AND {{.Inside "p"}}
  RETURN -1 - id(e) AS parent, {} AS properties, type(e) AS type
}
WITH node, c, collect([parent, properties, type]) AS edges, count(DISTINCT parent) AS parents
WITH node, c, edges, parents >= 2 AND NOT node[2] AND NOT $undirected AS collider
CALL (c, edges, collider) {
  UNWIND edges AS edge
  MATCH (p:_ColliderNode {_collider_generation: $copy, _collider_id: edge[0]})
  CREATE (p)-[e:$(CASE WHEN collider THEN 'DSEP_DIRECTED' ELSE 'DSEP_UNDIRECTED' END)]->(c)
  SET e = edge[1]
  // Neo4j Browser captions an edge by its type, so the diagram's own mark is an edge beside it.
  WITH p, c, edge WHERE $marks[edge[2]] IS NOT NULL
  CREATE (p)-[:$(edge[2]) {mark: $marks[edge[2]]}]->(c)
}
RETURN collect(CASE WHEN collider THEN node[0] END)

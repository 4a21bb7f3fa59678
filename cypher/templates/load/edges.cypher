// Creates edges of one type. The refs mean nothing once the generation is collected.
//   $generation
//   $edges  [start's ref, end's ref, properties] for each
MATCH (v:_ColliderGeneration {id: $generation}) WHERE v.collecting IS NULL
UNWIND $edges AS edge
MATCH (a) WHERE id(a) = edge[0]
MATCH (b) WHERE id(b) = edge[1]
CREATE (a)-[e{{.Edge}}]->(b)
SET e = edge[2]

// Creates edges, and returns their refs in order.
//   $items  [start's ref, end's ref, type, properties] for each
UNWIND $items AS item
MATCH (a) WHERE id(a) = item[0]
MATCH (b) WHERE id(b) = item[1]
CREATE (a)-[e:$(item[2])]->(b)
SET e = item[3]
RETURN id(e)

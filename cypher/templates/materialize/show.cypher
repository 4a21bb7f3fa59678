MATCH (:_ColliderGeneration {id: {{.Generation}}})-[:_COLLIDER_HOLDS]->(n)
WITH n ORDER BY n:DsepX|DsepZ|DsepConnectedY|DsepSeparatedY DESC,
  EXISTS { (n)--(:DsepX|DsepZ|DsepConnectedY|DsepSeparatedY) } DESC LIMIT {{.Limit}}
RETURN n, [(n)-[e]->() | e] AS edges

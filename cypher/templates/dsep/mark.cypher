// One round of marking among the ancestors, where the d-collision graph has only
// undirected edges: every edge but those that leave Z.
//   $sources  refs
//   $open     the ancestors that are not marked yet
//   $z        the conditioning set
UNWIND $sources AS ref
MATCH (source) WHERE id(source) = ref
MATCH path = (source)-[{{.Edge}}*0..]-(n)
WHERE all(m IN nodes(path) WHERE id(m) IN $open)
  AND all(e IN relationships(path) WHERE NOT id(startNode(e)) IN $z OR type(e) = 'SHARES_CAUSE')
WITH DISTINCT n
RETURN collect(id(n))

// One round of a search: everything that some sources reach, along or against
// the edges, without entering a node that an earlier round reached. DISTINCT
// right after the match makes Neo4j search breadth first, and list no paths.
//   $sources, $seen  refs
UNWIND $sources AS ref
MATCH (source) WHERE id(source) = ref
MATCH path = (source){{.Left}}[{{.Edge}}*0..]{{.Right}}(n)
WHERE all(m IN nodes(path) WHERE NOT id(m) IN $seen AND {{.Inside "m"}})
WITH DISTINCT n
RETURN collect(id(n))

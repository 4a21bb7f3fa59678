// Counts the matches and the violations of a rule, and lists, in the order of their
// ids, the nodes that n0 has in a violation. It keeps only those nodes in memory.
//   $limit           how many of those nodes to return
//   $share, $shares  which part of the work this statement does, if it is split
{{.Source}}
WITH CASE WHEN {{.Holds}} THEN null ELSE n0 END AS firstNode
WITH count(*) AS matches, count(firstNode) AS violations, collect(DISTINCT firstNode) AS firstNodes
RETURN matches, violations, COLLECT { UNWIND firstNodes AS n0 RETURN [id(n0), {{.FirstID}}] ORDER BY {{.FirstID}} LIMIT $limit }

// Counts the matches and the violations of a rule, and finds the first nodes, by
// id, at which violations begin. It holds no more than a list of nodes.
//   $limit           how many of those to return
//   $share, $shares  which part of the work this statement does, if it is split
{{.Source}}
WITH CASE WHEN {{.Holds}} THEN null ELSE n0 END AS culprit
WITH count(*) AS matches, count(culprit) AS violations, collect(DISTINCT culprit) AS culprits
RETURN matches, violations, COLLECT { UNWIND culprits AS n0 RETURN [id(n0), {{.FirstID}}] ORDER BY {{.FirstID}} LIMIT $limit }

// The first violations of a rule, by the ids of their nodes. It searches from one
// value of n0 at a time, and so stops as soon as it has enough.
//   $firstNodes  the refs of those values in order, or [null] if the source starts elsewhere
//   $limit       how many violations to return
UNWIND $firstNodes AS firstNode
CALL (firstNode) {
{{.Source}}
WITH * WHERE NOT coalesce({{.Holds}}, false)
RETURN [{{.Columns}}] AS example
ORDER BY {{.IDs}}
LIMIT $limit
}
RETURN example
LIMIT $limit

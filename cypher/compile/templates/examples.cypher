// The first violations of a rule, by the ids of their nodes. It takes the nodes at
// which they begin one by one, and so stops as soon as it has enough.
//   $culprits  those nodes in order, or [null] for a source that does not use them
//   $limit     how many violations to return
UNWIND $culprits AS culprit
CALL (culprit) {
{{.Source}}
WITH * WHERE NOT coalesce({{.Holds}}, false)
RETURN [{{.Columns}}] AS example
ORDER BY {{.IDs}}
LIMIT $limit
}
RETURN example
LIMIT $limit

// The first violations of a rule, by the ids of their nodes.
//   $limit  how many to return
{{.Source}}
WITH * WHERE NOT coalesce({{.Holds}}, false)
RETURN [{{.Columns}}]
ORDER BY {{.IDs}}
LIMIT $limit

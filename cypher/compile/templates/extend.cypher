// The extensions to a rule's target of matches that were joined outside Neo4j.
//   $rows  for each match its position, and then the refs of the variables below
UNWIND $rows AS row
{{range .Bindings}}{{.}}
{{end -}}
RETURN row[0], {{.Extensions}}

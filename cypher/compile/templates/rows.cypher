// The matches of a connected part of a rule, each with its extensions to the target.
{{.Source}}
RETURN {{if .Distinct}}DISTINCT {{end}}[{{.Columns}}]{{with .Extensions}}, {{.}}{{end}}

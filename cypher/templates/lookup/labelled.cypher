// The refs of the nodes that have a label.
{{.Nodes "n"}} AND n:{{.Label}}
RETURN collect(id(n))

// The refs of the nodes that have a label.
{{.Scope.Nodes "n"}} AND n:{{.Label}}
RETURN collect(id(n))

// The nodes with these ids.
//   $ids
{{.Nodes "n"}} AND {{.ID "n"}} IN $ids
RETURN id(n), {{.ID "n"}}

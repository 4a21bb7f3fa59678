// Takes back one kind of change. Deleting a node that still has an edge fails.
//   $items  [ref, name of the property or label] for each
UNWIND $items AS item
MATCH {{.Element}} WHERE id(x) = item[0]
{{.Action}}
RETURN item[0]

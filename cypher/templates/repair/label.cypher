// Adds labels that are still missing.
//   $items  [ref, label] for each
UNWIND $items AS item
MATCH (x) WHERE id(x) = item[0] AND NOT item[1] IN labels(x)
SET x:$(item[1])
RETURN id(x)

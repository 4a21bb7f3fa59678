// Creates nodes, and returns their refs in order.
//   $items  [labels, properties] for each
UNWIND $items AS item
CREATE (n:$(item[0]))
SET n = item[1]
RETURN id(n)

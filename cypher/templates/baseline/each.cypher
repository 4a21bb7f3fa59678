UNWIND $nodes AS ref
MATCH (n) WHERE id(n) = ref AND n._collider_generation = $copy

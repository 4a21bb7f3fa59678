// The nodes whose every simple path to X has a pair of edges that blocks it.
//   $copy, $nodes  the generation of the scratch copy, and refs
{{template "baseline/each" -}}
  AND NOT n:_ColliderX AND NOT n:_ColliderZ
  AND NOT EXISTS {
    MATCH path = (n)-[:_COLLIDER_CAUSES*]-(:_ColliderX)
    WITH nodes(path) AS nodes, relationships(path) AS edges
    WHERE none(i IN range(1, size(edges)) WHERE nodes[i] IN nodes[..i])
      AND none(i IN range(1, size(edges) - 1) WHERE
        CASE WHEN endNode(edges[i - 1]) = nodes[i] AND endNode(edges[i]) = nodes[i]
          THEN NOT nodes[i]:_ColliderAncestor ELSE nodes[i]:_ColliderZ END)
    RETURN 1
  }
RETURN collect(n._collider_id)

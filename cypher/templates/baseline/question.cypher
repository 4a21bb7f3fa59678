// Marks the nodes of X or of Z.
//   $copy, $nodes  the generation of the scratch copy, and refs
//   $mark          _ColliderX or _ColliderZ
{{template "baseline/each" -}}
SET n:$($mark)

{{/* Whether the d-collision graph keeps the edge e: it drops the arrows that leave Z. */ -}}
(NOT id(startNode(e)) IN $refs.z OR type(e) = 'SHARES_CAUSE')
{{- "" -}}

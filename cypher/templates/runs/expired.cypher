// The runs that have expired.
MATCH (r:_ColliderRun) WHERE r.expires <= datetime()
RETURN r.id, r.kind, r.graph, r.status, null, r.generation, r.created, r.expires

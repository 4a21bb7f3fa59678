// The ids of the runs that have expired.
MATCH (r:_ColliderRun) WHERE r.expires <= datetime()
RETURN r.id

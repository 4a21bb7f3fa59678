// The generations that may be collected.
MATCH (v:_ColliderGeneration) WHERE v.expires <= datetime()
RETURN v.id

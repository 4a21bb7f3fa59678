// The labels whose nodes an index finds by one property.
//   $property
SHOW RANGE INDEXES YIELD entityType, labelsOrTypes, properties
WHERE entityType = 'NODE' AND properties = [$property]
RETURN labelsOrTypes[0]

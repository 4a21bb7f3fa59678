// Package similarity finds similar nodes, and transforms schemas.
package similarity

import (
	"collider/service/catalog"
)

// Limits are the settings of the service.
type Limits struct{}

// Service answers for the graphs of one catalog.
type Service struct {
	catalog *catalog.Catalog

	limits Limits
}

// New returns the service.
func New(graphs *catalog.Catalog, limits Limits) *Service {
	return &Service{catalog: graphs, limits: limits}
}

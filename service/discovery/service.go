// Package discovery finds the patterns and rules of a graph.
package discovery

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

// Package rules validates graph generating dependencies, and repairs what breaks them.
package rules

import (
	"collider/service/catalog"
	"collider/service/runs"
)

// Limits are the settings of the service.
type Limits struct{}

// Service answers for the graphs of one catalog.
type Service struct {
	catalog *catalog.Catalog
	runs    *runs.Service
	limits  Limits
}

// New returns the service.
func New(graphs *catalog.Catalog, records *runs.Service, limits Limits) *Service {
	return &Service{catalog: graphs, runs: records, limits: limits}
}

// Package similarity finds similar nodes, and transforms schemas.
package similarity

import (
	"collider/internal/pattern"
	"collider/internal/rule"
	"collider/internal/settings"
	"collider/internal/similarity"
	"collider/service/catalog"
)

// Limits are the settings of the service.
type Limits struct {
	MaxResults        int `name:"max-similar-results" default:"10000" help:"Most results of one similarity query."`
	MaxTransformEdges int `name:"max-transform-edges" default:"10000000" help:"Most edges that the rules of a transformation may give."`

	Pattern  pattern.Limits    `embed:""`
	Measures similarity.Limits `embed:""`
}

// Service answers for the graphs of one catalog.
type Service struct {
	catalog    *catalog.Catalog
	limits     Limits
	ruleLimits rule.Limits
}

// New returns the service.
func New(graphs *catalog.Catalog, limits Limits) *Service {
	return &Service{catalog: graphs, limits: limits, ruleLimits: settings.Defaults[rule.Limits]()}
}

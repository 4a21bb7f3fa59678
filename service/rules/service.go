// Package rules validates graph generating dependencies, and repairs what breaks them.
package rules

import (
	"context"
	"errors"

	"collider/cypher"
	"collider/internal/base/trace"
	"collider/internal/rules"
	"collider/internal/rules/join"
	"collider/service/catalog"
	"collider/service/runs"
)

// Limits are the settings of the service.
type Limits struct {
	Language rules.Limits `embed:""`
	Join     join.Limits  `embed:""`

	Workers     int `name:"rule-workers" default:"2" help:"Statements among which the validation of a costly rule is split; at most the cores of Neo4j."`
	MaxExamples int `name:"max-examples" default:"100000" help:"Most violations or changes that a reply lists for one rule."`
	MaxRounds   int `name:"max-repair-rounds" default:"10000" help:"Highest max_rounds that a repair may ask for."`
	MaxChanges  int `name:"max-repair-changes" default:"500000" help:"Most nodes, edges, properties and labels that one repair may add."`
	MaxElements int `name:"max-repair-elements" default:"5000000" help:"Most nodes and edges that a repair may read into memory."`
}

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

// Parse reads rules within the service's limits.
func (s *Service) Parse(ctx context.Context, text string) ([]rules.Rule, error) {
	defer trace.Phase(ctx, "parse")()
	return rules.Parse(text, s.limits.Language)
}

// explainNoID turns cypher.ErrNoID into an error that names the node.
func explainNoID(ctx context.Context, view *catalog.View, err error) error {
	if !errors.Is(err, cypher.ErrNoID) {
		return err
	}
	if _, err := view.Names(ctx); err != nil {
		return err
	}
	return cypher.ErrChanged
}

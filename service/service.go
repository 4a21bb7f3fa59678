// Package service wires the services together.
package service

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"collider/cypher"
	"collider/migrations"
	"collider/service/catalog"
	"collider/service/causal"
	"collider/service/discovery"
	"collider/service/rules"
	"collider/service/runs"
	"collider/service/similarity"
)

// Limits gathers the settings of all services.
type Limits struct {
	CollectEvery time.Duration `name:"collect-every" default:"15s" help:"How often the server looks for expired data to delete." group:"Graphs"`

	Catalog    catalog.Limits    `embed:"" group:"Graphs"`
	Runs       runs.Limits       `embed:"" group:"Runs"`
	Dsep       causal.Limits     `embed:"" group:"Causal queries"`
	Rules      rules.Limits      `embed:"" group:"Rules"`
	Discovery  discovery.Limits  `embed:"" group:"Discovery"`
	Similarity similarity.Limits `embed:"" group:"Similarity"`
}

// Services is all that the API calls.
type Services struct {
	Schema     *migrations.Schema
	Catalog    *catalog.Catalog
	Runs       *runs.Service
	Dsep       *causal.Service
	Rules      *rules.Service
	Discovery  *discovery.Service
	Similarity *similarity.Service

	db           *cypher.DB
	collectEvery time.Duration
}

// New builds the services on one database.
func New(db *cypher.DB, limits Limits) *Services {
	graphs := catalog.New(db, limits.Catalog)
	records := runs.New(db, graphs, limits.Runs)
	matcher := rules.New(graphs, records, limits.Rules)
	return &Services{
		Schema:       migrations.New(db),
		Catalog:      graphs,
		Runs:         records,
		Dsep:         causal.New(graphs, records, limits.Dsep),
		Rules:        matcher,
		Discovery:    discovery.New(graphs, limits.Discovery),
		Similarity:   similarity.New(graphs, matcher, limits.Similarity),
		db:           db,
		collectEvery: limits.CollectEvery,
	}
}

// Bookmarks returns Neo4j's bookmarks for all that this server has written or read.
func (s *Services) Bookmarks(ctx context.Context) []string { return s.db.Seen(ctx) }

// After returns a context whose work sees all that the bookmarks stand for.
func After(ctx context.Context, bookmarks []string) context.Context {
	return cypher.After(ctx, bookmarks)
}

// Maintain deletes expired data, again and again, until the context ends.
func (s *Services) Maintain(ctx context.Context, log *slog.Logger) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(s.collectEvery):
		}
		err := s.Schema.Apply(ctx)
		if err == nil {
			err = errors.Join(s.Runs.Collect(ctx), s.Catalog.Collect(ctx))
		}
		if err != nil && ctx.Err() == nil {
			log.Warn("could not collect expired data", "error", err)
		}
	}
}

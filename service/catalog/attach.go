package catalog

import (
	"context"

	"collider/cypher"
	"collider/internal/graph"
	"collider/internal/trace"
)

// Attach gives a name to data that is in Neo4j already, and writes nothing on it.
func (c *Catalog) Attach(ctx context.Context, name string, attachment cypher.Attachment) (stored Stored, err error) {
	if err := CheckName(name); err != nil {
		return Stored{}, err
	}
	scope := cypher.Scope{Attachment: &attachment}
	summary, err := c.survey(ctx, scope)
	if err != nil {
		return Stored{}, err
	}
	warnOfCycle(ctx, summary)
	err = c.Lease(ctx, func(ctx context.Context, generation int64) error {
		scope.Generation = generation
		stored, err = c.publish(ctx, name, scope, summary, true)
		return err
	})
	return stored, err
}

func (c *Catalog) survey(ctx context.Context, scope cypher.Scope) (*graph.Summary, error) {
	defer trace.Phase(ctx, "survey")()
	directory, err := cypher.ReadDirectory(ctx, c.db, scope)
	if err != nil {
		return nil, err
	}
	survey := graph.NewSurvey()
	err = cypher.Graph{Runner: c.db, Scope: scope, Directory: directory}.Send(ctx, survey)
	return survey.Summary(), err
}

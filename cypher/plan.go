package cypher

import (
	"context"
	"strings"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
)

// Plan returns the operators by which Neo4j would run a statement, such as
// "NodeUniqueIndexSeek", without running it.
func (db *DB) Plan(ctx context.Context, statement Statement) (operators []string, err error) {
	var walk func(neo4j.Plan)
	walk = func(plan neo4j.Plan) {
		name, _, _ := strings.Cut(plan.Operator(), "@")
		operators = append(operators, name)
		for _, child := range plan.Children() {
			walk(child)
		}
	}
	err = db.inSession(ctx, neo4j.AccessModeWrite, func(ctx context.Context, session neo4j.SessionWithContext) error {
		result, err := session.Run(ctx, "EXPLAIN "+statement.Text, statement.Params)
		if err != nil {
			return translate(ctx, err)
		}
		summary, err := result.Consume(ctx)
		if err == nil {
			walk(summary.Plan())
		}
		return translate(ctx, err)
	})
	return operators, err
}

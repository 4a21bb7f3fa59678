package cypher

import (
	"context"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
)

// Plan returns Neo4j's table of the operators by which it would run a statement,
// without running it. The driver's tree of operators is no substitute: it repeats
// an operator's last child in place of the others.
func (db *DB) Plan(ctx context.Context, statement Statement) (table string, err error) {
	err = db.inSession(ctx, neo4j.AccessModeWrite, func(ctx context.Context, session neo4j.SessionWithContext) error {
		result, err := session.Run(ctx, "EXPLAIN "+statement.Text, statement.Params)
		if err != nil {
			return translate(ctx, err)
		}
		summary, err := result.Consume(ctx)
		if err == nil {
			table = as[string](summary.Plan().Arguments()["string-representation"])
		}
		return translate(ctx, err)
	})
	return table, err
}

package migrations_test

import (
	"context"
	"errors"
	"net/http"
	"testing"

	"golang.org/x/sync/errgroup"

	"collider/api/apitest"
	"collider/cypher"
	"collider/internal/base/fault"
	"collider/internal/testkit/testdb"
	"collider/migrations"
)

func TestMain(m *testing.M) { testdb.Main(m) }

// The steps share one empty database, since starting it takes most of the time.
func TestMigrations(t *testing.T) {
	neo4j := testdb.Private(t)
	start := func() *apitest.Server {
		return apitest.Start(t, func(c *apitest.Config) {
			c.Neo4j = cypher.Config{URI: neo4j.URI, Username: neo4j.Username, Password: neo4j.Password, Database: "neo4j"}
		})
	}
	s := start()
	count := func(query string) int64 { return s.Cypher(query, nil)[0][0].(int64) }
	applyAtOnce := func(t *testing.T) {
		var servers errgroup.Group
		for range 4 {
			schema := start().Services.Schema
			servers.Go(func() error { return schema.Apply(context.Background()) })
		}
		if err := servers.Wait(); err != nil {
			t.Fatal(err)
		}
		last := count("MATCH (m:_ColliderMigration) RETURN max(m.version)")
		if records := count("MATCH (m:_ColliderMigration) RETURN count(*)"); last < 1 || records != last {
			t.Errorf("%d records for %d migrations", records, last)
		}
		s.With(t).Import("from,to\na,b\n")
	}

	t.Run("several servers start at once", applyAtOnce)
	t.Run("a migration that stopped halfway is resumed", func(t *testing.T) {
		const constraints = "SHOW CONSTRAINTS YIELD name RETURN count(*)"
		whole := count(constraints)
		s.Cypher("DROP CONSTRAINT collider_run", nil)
		s.Cypher("MATCH (m:_ColliderMigration) DELETE m", nil)
		applyAtOnce(t)
		if got := count(constraints); got != whole {
			t.Errorf("%d constraints, want %d", got, whole)
		}
	})
	t.Run("a newer schema is refused", func(t *testing.T) {
		s.Cypher("CREATE (:_ColliderMigration {version: 9999})", nil)
		later := start().With(t)
		if err := later.Services.Schema.Apply(t.Context()); !errors.Is(err, migrations.ErrNewer) {
			t.Errorf("got %v, want %v", err, migrations.ErrNewer)
		}
		later.Do(http.MethodGet, "/readyz", nil).Problem(fault.DatabaseUnavailable)
		later.Do(http.MethodPut, "/v1/graphs/g", "from,to\na,b\n").Problem(fault.DatabaseUnavailable)
	})
}

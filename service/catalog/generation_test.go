package catalog_test

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"collider/api/apitest"
	"collider/cypher"
)

func TestAPanicWhileRenewingALeaseFailsOnlyItsWork(t *testing.T) {
	s := apitest.Start(t, func(c *apitest.Config) {
		c.Services.Catalog.Lease = 200 * time.Millisecond
		c.Neo4j.Observe = func(statement cypher.Statement, _ time.Duration) {
			if statement.Name == "generation/renew" {
				panic("a defect")
			}
		}
	})
	err := s.Services.Catalog.Lease(t.Context(), func(ctx context.Context, _ int64) error {
		<-ctx.Done()
		return ctx.Err()
	})
	if !strings.Contains(fmt.Sprint(err), "panic: a defect") {
		t.Errorf("got %v, want the panic", err)
	}
}

func TestAPanicInLeasedWorkGivesUpItsGeneration(t *testing.T) {
	s := apitest.Start(t, func(c *apitest.Config) { c.Services.Catalog.Lease = time.Hour })
	var generation int64
	err := s.Services.Catalog.Lease(t.Context(), func(_ context.Context, leased int64) error {
		generation = leased
		panic("a defect")
	})
	if !strings.Contains(fmt.Sprint(err), "panic: a defect") {
		t.Errorf("got %v, want the panic", err)
	}
	stillLeased := "MATCH (v:_ColliderGeneration {id: $id}) WHERE v.expires > datetime() + duration('PT30M') RETURN v.id"
	if rows := s.Cypher(stillLeased, cypher.Params{"id": generation}); len(rows) > 0 {
		t.Error("the generation is still leased")
	}
}

package cypher_test

import (
	"context"
	"crypto/rand"
	"errors"
	"strings"
	"testing"

	"collider/api/apitest"
	"collider/cypher"
	"collider/internal/base/trace"
)

func TestCancellingStopsAStatementThatIsComputing(t *testing.T) {
	s, request := apitest.Start(t), rand.Text()
	ctx, cancel := context.WithCancel(trace.WithRequestID(t.Context(), request))
	ended := make(chan error)
	go func() {
		endless := "UNWIND range(1, 1000000) AS a UNWIND range(1, 1000000) AS b RETURN max(a + b)"
		ended <- s.DB.Run(ctx, cypher.Statement{Name: "test/endless", Text: endless}, nil)
	}()
	running := func() []cypher.Row {
		return s.Cypher("SHOW TRANSACTIONS YIELD transactionId, metaData, currentQueryStatus "+
			"WHERE metaData.request = $request RETURN transactionId, currentQueryStatus", cypher.Params{"request": request})
	}
	defer func() {
		for _, row := range running() {
			s.Cypher("TERMINATE TRANSACTION $id", cypher.Params{"id": row[0]})
		}
	}()
	apitest.Eventually(t, "the statement runs", func() bool {
		rows := running()
		return len(rows) == 1 && rows[0][1] == "running"
	})

	cancel()
	if err := <-ended; !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	apitest.Eventually(t, "Neo4j has ended it", func() bool { return len(running()) == 0 })
}

func TestOpenExplainsABadAddressWithoutQuotingIt(t *testing.T) {
	for _, c := range []struct{ uri, caFile, want string }{
		{"neo4j://neo4j:SECRET@localhost", "", "NEO4J_PASSWORD"},
		{"neo4j://localhost:SECRET", "", "must look like"},
		{"http://localhost:7474/SECRET", "", "must look like"},
		{"localhost:7687", "", "must look like"},
		{"neo4j://localhost", "ca.pem", "neo4j+s://"},
		{"neo4j+s://localhost", "db_test.go", "no certificate"},
	} {
		_, err := cypher.Open(cypher.Config{URI: c.uri, CAFile: c.caFile})
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "SECRET") {
			t.Errorf("%s: got %v, want an error with %q", c.uri, err, c.want)
		}
	}
}

package cypher_test

import (
	"testing"

	"collider/internal/testdb"
)

func TestMain(m *testing.M) { testdb.Main(m) }

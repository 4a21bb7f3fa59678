package cli

import (
	"testing"

	"collider/internal/testkit/testdb"
)

func TestMain(m *testing.M) { testdb.Main(m) }

// Package graphstest tests import, export and attachment through the API.
package graphstest

import (
	"testing"

	"collider/internal/testkit/testdb"
)

func TestMain(m *testing.M) { testdb.Main(m) }

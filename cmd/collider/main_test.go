package main

import (
	"testing"

	"collider/internal/testdb"
)

func TestMain(m *testing.M) { testdb.Main(m) }

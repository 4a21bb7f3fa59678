// Package dataset finds, for tests and benchmarks, the public data that is kept
// beside the checkout and is no part of it.
package dataset

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Path returns the path of a file or folder of the public data: under
// $COLLIDER_TEST_DATA, or else ../shared/data. Without the data it skips the test,
// or fails it where $CI is set.
func Path(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("COLLIDER_TEST_DATA")
	if folder == "" {
		_, thisFile, _, _ := runtime.Caller(0)
		folder = filepath.Join(filepath.Dir(thisFile), "..", "..", "..", "..", "shared", "data")
	}
	if _, err := os.Stat(folder); err != nil {
		if os.Getenv("CI") != "" {
			t.Fatalf("no public data in %s; CI needs it, so name its folder in COLLIDER_TEST_DATA", folder)
		}
		t.Skipf("no public data in %s; set COLLIDER_TEST_DATA to run this test", folder)
	}
	return filepath.Join(folder, filepath.FromSlash(name))
}

// Glob returns the files of the public data that match a pattern: at least one.
func Glob(t testing.TB, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(Path(t, pattern))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no public data matches %s (%v)", pattern, err)
	}
	return paths
}

//go:build unix

package systemtest

import (
	"flag"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"collider/api/apitest"
	"collider/internal/testkit/peer"
)

var (
	phases   = flag.String("schemathesis-phases", "examples,fuzzing", "phases that Schemathesis runs; coverage and stateful take minutes")
	requests = flag.String("schemathesis-examples", "20", "requests that it makes up for each route")
)

func TestSchemathesisFindsNoServerErrorAndNoReplyOutsideTheSchema(t *testing.T) {
	if os.Getenv("COLLIDER_BENCH_PYTHON") == "" {
		t.Skip("run `make peers`, and set COLLIDER_BENCH_PYTHON to the full path of .venv/bin/python")
	}
	emptyDatabase(t)
	s := serve(t)
	for _, name := range []string{"example", "repaired", "scratch"} {
		put(s.Server, name, apitest.Example(t, "commute.csv"))
	}
	config, err := filepath.Abs("testdata/schemathesis.toml")
	if err != nil {
		t.Fatal(err)
	}
	schemathesis := peer.Python(t, "-m", "schemathesis.cli", "--config-file", config, "run", s.URL+"/openapi.json",
		"--phases", *phases, "--max-examples", *requests, "--checks",
		"not_a_server_error,status_code_conformance,content_type_conformance,response_headers_conformance,response_schema_conformance")
	schemathesis.Dir = t.TempDir()
	report, err := schemathesis.CombinedOutput()
	t.Logf("%s", report)
	if err != nil {
		t.Errorf("%v\n%s", err, regexp.MustCompile(`(?m)^.*level=ERROR.*$`).FindAll([]byte(s.output()), 10))
	}

	// A reply can only depart from its schema if there is one.
	metrics := string(s.Do(http.MethodGet, "/metrics", nil).OK().Body)
	for _, route := range regexp.MustCompile(`method="POST",route="/v1/graphs/[^"]*"`).FindAllString(metrics, -1) {
		if answered := regexp.MustCompile(regexp.QuoteMeta(route) + `,status="20`); !answered.MatchString(metrics) {
			t.Fatalf("no request succeeded at %s; does its example work on examples/commute.csv?", route)
		}
	}
}

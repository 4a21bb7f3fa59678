package catalog_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sync/errgroup"

	"collider/api"
	"collider/api/apitest"
	"collider/cypher"
	"collider/internal/base/fault"
)

// fan is a graph in which z separates x from this many nodes.
func fan(leaves int) string {
	var file strings.Builder
	file.WriteString("from,to\nx,z\n")
	for i := range leaves {
		fmt.Fprintf(&file, "z,leaf%d\n", i)
	}
	return file.String()
}

func TestReadersSeeTheOldGraphOrTheNew(t *testing.T) {
	const few, many = 3, 700
	// Old generations go at once, under their readers.
	s := apitest.Start(t, func(c *apitest.Config) { c.Services.Catalog.RetireAfter, c.Services.Catalog.ReadAttempts = 0, 50 })
	name := s.Import(fan(few))

	reading, stop := context.WithCancel(t.Context())
	defer stop()
	var readers errgroup.Group
	for _, engine := range []string{"cypher", "memory"} {
		readers.Go(func() error {
			for reading.Err() == nil {
				request := map[string]any{"x": []string{"x"}, "z": []string{"z"}, "engine": engine}
				response, err := s.Try(t.Context(), http.MethodPost, "/v1/graphs/"+name+"/dsep", request)
				var reply api.DsepReply
				if err != nil || json.Unmarshal(response.Body, &reply) != nil {
					return fmt.Errorf("%s: %w", response.Body, err)
				}
				if n := len(reply.SeparatedNodes); n != few && n != many {
					return fmt.Errorf("%d separated nodes belong to neither graph: %.200s", n, response.Body)
				}
			}
			return nil
		})
	}
	for i := range 6 {
		old, err := s.Services.Catalog.Get(t.Context(), name)
		if err != nil {
			t.Fatal(err)
		}
		if status := s.Do(http.MethodPut, "/v1/graphs/"+name, fan([]int{many, few}[i%2])).Status; status != http.StatusOK {
			t.Fatalf("replacing gave status %d", status)
		}
		if err := s.Services.Catalog.CollectOne(t.Context(), old.Scope.Generation); err != nil {
			t.Fatal(err)
		}
	}
	stop()
	if err := readers.Wait(); err != nil {
		t.Error(err)
	}
}

func TestGraphsWithTheSameIDsStayApart(t *testing.T) {
	s := apitest.Start(t)
	chain, collider := s.Import("from,to\na,b\nb,c\n"), s.Import("from,to\na,b\nc,b\n")
	for name, want := range map[string][]string{chain: {}, collider: {"c"}} {
		got := apitest.Decode[api.DsepReply](s.Post(name, "dsep", `{"x": ["a"]}`)).SeparatedNodes
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(diff)
		}
	}

	info, err := s.Services.Catalog.Get(t.Context(), chain)
	if err != nil {
		t.Fatal(err)
	}
	kept := s.Export(collider)
	s = apitest.Start(t, func(c *apitest.Config) { c.Services.Catalog.RetireAfter = 0 })
	s.Do(http.MethodDelete, "/v1/graphs/"+chain, nil).OK()
	s.Do(http.MethodGet, "/v1/graphs/"+chain, nil).Problem(fault.NotFound)
	if err := s.Services.Catalog.CollectOne(t.Context(), info.Scope.Generation); err != nil {
		t.Fatal(err)
	}
	if left := s.Cypher(info.Scope.Nodes("n")+" RETURN count(n)", cypher.Params{"generation": info.Scope.Generation})[0][0]; left != int64(0) {
		t.Errorf("%d nodes of the deleted graph are left", left)
	}
	if diff := cmp.Diff(kept, s.Export(collider)); diff != "" {
		t.Errorf("deleting one graph changed another:\n%s", diff)
	}
}

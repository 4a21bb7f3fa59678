package causal_test

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"collider/api"
	"collider/api/apitest"
	"collider/cypher"
	"collider/internal/base/fault"
	"collider/internal/testkit/dataset"
)

func TestCases(t *testing.T)                     { runCases(t, "testdata/cases.json") }
func TestCasesOfClassesAndFormulas(t *testing.T) { runCases(t, "testdata/classes.json") }

// runCases runs a file of cases. A reply must have the fields that a case
// wants, and may have more; null stands for an absent one.
func runCases(t *testing.T, path string) {
	var groups []struct {
		Name, Graph string
		Cases       []struct {
			Route   string
			Request json.RawMessage
			Want    map[string]any
		}
	}
	readJSON(t, path, &groups)
	s := apitest.Start(t)
	for _, group := range groups {
		t.Run(group.Name, func(t *testing.T) {
			s := s.With(t)
			name := s.Import(group.Graph)
			for _, c := range group.Cases {
				var reply map[string]any
				if err := json.Unmarshal(s.Post(name, c.Route, []byte(c.Request)).Body, &reply); err != nil {
					t.Fatal(err)
				}
				if diff := cmp.Diff(c.Want, fieldsOf(reply, c.Want)); diff != "" {
					t.Errorf("%s %s: %v\n%s", c.Route, c.Request, reply["detail"], diff)
				}
			}
		})
	}
}

func fieldsOf(reply, want map[string]any) map[string]any {
	kept := map[string]any{}
	for field := range want {
		kept[field] = reply[field]
		if inner, ok := reply[field].(map[string]any); ok {
			if wanted, ok := want[field].(map[string]any); ok {
				kept[field] = fieldsOf(inner, wanted)
			}
		}
	}
	return kept
}

func readJSON(t *testing.T, path string, into any) {
	t.Helper()
	content, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(content, into)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestDagittysAnswersAreReproduced(t *testing.T) {
	// The file's longest list was cut here.
	const mostListed = 2000
	var diagrams []struct {
		File         string
		Total        [][]string `json:"min_total"`
		Direct       [][]string `json:"min_direct"`
		Implications [][3]any
	}
	readJSON(t, dataset.Path(t, "causal/dagitty/expected.json"), &diagrams)
	s := apitest.Start(t)
	for _, diagram := range diagrams {
		t.Run(diagram.File, func(t *testing.T) {
			s := s.With(t)
			name := s.ImportFile(dataset.Path(t, "causal/dagitty/"+diagram.File))
			for effect, want := range map[string][][]string{"total": diagram.Total, "direct": diagram.Direct} {
				got := apitest.Decode[api.AdjustmentReply](s.Post(name, "adjustment-sets", map[string]string{"effect": effect}))
				if diff := cmp.Diff(spellSets(want), spellSets(got.Sets)); diff != "" || got.Exists != (len(want) > 0) || got.Truncated {
					t.Errorf("the %s effect: %+v\n%s", effect, got, diff)
				}
			}

			got := apitest.Decode[api.IndependenciesReply](s.Post(name, "independencies", api.IndependenciesRequest{Limit: 100_000}))
			found := map[string]bool{}
			for _, item := range got.Independencies {
				found[fmt.Sprint(item.X[0], " ", item.Y[0], " ", item.Z)] = true
			}
			for _, item := range diagram.Implications {
				var z []string
				for _, id := range item[2].([]any) {
					z = append(z, id.(string))
				}
				a, b := item[0].(string), item[1].(string)
				if key := fmt.Sprint(min(a, b), " ", max(a, b), " ", slices.Sorted(slices.Values(z))); !found[key] {
					t.Errorf("the independency %s is missing", key)
				}
			}
			if want := len(diagram.Implications); got.Truncated || want < mostListed && len(got.Independencies) != want {
				t.Errorf("%d independencies, want %d; truncated is %v", len(got.Independencies), want, got.Truncated)
			}
		})
	}
}

func spellSets(sets [][]string) (spelled []string) {
	for _, set := range sets {
		spelled = append(spelled, strings.Join(slices.Sorted(slices.Values(set)), ", "))
	}
	slices.Sort(spelled)
	return spelled
}

// confounded has two ways to block each of its back doors, and so 2^n minimal sets.
func confounded(n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "x <- a%[1]d -> b%[1]d -> y\n", i)
	}
	return "dag { x [exposure] y [outcome] x -> y\n" + text.String() + "}"
}

func TestACutListNamesItsLimit(t *testing.T) {
	s := apitest.Start(t, func(c *apitest.Config) {
		c.Services.Dsep.DefaultListed, c.Services.Dsep.MaxListed, c.Services.Dsep.MaxAnswerNodes, c.Services.Dsep.MaxBatch = 5, 20, 1000, 3
	})
	few, many := s.Import(confounded(8)), s.Import(confounded(300))
	for _, c := range []struct {
		name        string
		limit, sets int
		setting     string
	}{{few, 0, 5, "higher limit"}, {few, 7, 7, "[]"}, {few, 21, 20, "--max-causal-limit"}, {many, 9, 4, "--max-answer-nodes"}} {
		got := apitest.Decode[api.AdjustmentReply](s.Post(c.name, "adjustment-sets", api.AdjustmentRequest{Limit: c.limit}))
		if len(got.Sets) != c.sets || !got.Truncated || !got.Exists || !strings.Contains(fmt.Sprint(got.Warnings), c.setting) {
			t.Errorf("limit %d: %d sets, truncated %v, %q", c.limit, len(got.Sets), got.Truncated, got.Warnings)
		}
	}
	for queries, setting := range map[int]string{4: "--max-batch", 2: "--max-answer-nodes"} {
		batch := api.DsepBatchRequest{Queries: slices.Repeat([]api.DsepQuestion{parseQuestion("a0")}, queries)}
		if got := s.Post(many, "dsep/batch", batch).Problem(fault.LimitExceeded); got.Setting != setting {
			t.Errorf("%d queries: %+v", queries, got)
		}
	}
}

func TestAnEnumerationThatTimesOutIsAnError(t *testing.T) {
	name := apitest.Start(t).Import(confounded(300))
	// No machine lists this many sets in that time.
	s := apitest.Start(t, func(c *apitest.Config) {
		c.API.Limits.Timeout, c.Services.Dsep.MaxListed, c.Services.Dsep.MaxAnswerNodes = 300*time.Millisecond, 1<<30, 1<<30
	})
	s.Post(name, "adjustment-sets", api.AdjustmentRequest{Limit: 1 << 30}).Problem(fault.Timeout)
}

func TestABaselineThatRunsOutOfTimeEndsItsSeriesAndLeavesNoCopy(t *testing.T) {
	var generation any
	s := apitest.Start(t, func(c *apitest.Config) {
		c.Neo4j.Observe = func(statement cypher.Statement, _ time.Duration) {
			if statement.Name == "baseline/nodes" {
				generation = statement.Params["copy"]
			}
		}
	})
	// To find that y is separated takes a look at every one of the paths among the rest.
	var edges strings.Builder
	for a := range 14 {
		for b := range a {
			fmt.Fprintf(&edges, "n%d -> n%d\n", a, b)
		}
	}
	name := s.Import("dag { y\n" + edges.String() + "}")
	queries := []api.DsepQuestion{parseQuestion("y"), parseQuestion("y")}
	request := api.BaselineRequest{Baseline: "path_enumeration", Queries: queries, TimeLimitSeconds: 0.3}
	got := apitest.Decode[api.BaselineReply](s.Post(name, "dsep/baseline", request))
	if !got.Truncated || len(got.Results) != 1 || got.Results[0].Answer != nil {
		t.Errorf("got %+v", got)
	}
	left := s.Cypher("MATCH (n:_ColliderNode {_collider_generation: $copy}) WHERE n._collider_id IS NOT NULL RETURN n",
		cypher.Params{"copy": generation})
	if generation == nil || len(left) > 0 {
		t.Errorf("%d nodes of the copy %v are left", len(left), generation)
	}
}

package causal_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/causal/causaltest"
)

// way is one way to ask a question. All must give the same answers and errors.
type way struct {
	name, route string
	fields      map[string]any
}

var (
	inCypher     = way{"cypher", "dsep", nil}
	inMemory     = way{"memory", "dsep", map[string]any{"engine": "memory"}}
	materialized = way{"materialize", "dsep", map[string]any{"materialize": true}}

	engines = []way{
		inCypher, inMemory,
		{"batch in memory", "dsep/batch", nil},
		{"batch in cypher", "dsep/batch", map[string]any{"engine": "cypher"}},
	}
	baselines = []way{
		{"in place", "dsep/baseline", map[string]any{"baseline": "in_place", "time_limit_seconds": 600}},
		{"path enumeration", "dsep/baseline", map[string]any{"baseline": "path_enumeration", "time_limit_seconds": 600}},
	}
	everyWay = slices.Concat(engines, []way{materialized}, baselines)
)

// send asks a single question, or a list where the route takes one.
func (w way) send(ctx context.Context, s *apitest.Server, name string, edgeTypes []string,
	queries []api.DsepQuestion,
) (apitest.Response, error) {
	body := map[string]any{"queries": queries}
	if w.route == "dsep" {
		text, _ := json.Marshal(queries[0])
		clear(body)
		_ = json.Unmarshal(text, &body)
	}
	for field, value := range w.fields {
		body[field] = value
	}
	if edgeTypes != nil {
		body["edge_types"] = edgeTypes
	}
	return s.Try(ctx, http.MethodPost, "/v1/graphs/"+name+"/"+w.route, body)
}

// ask returns the answers to any number of questions. It is safe to call from any goroutine.
func (w way) ask(ctx context.Context, s *apitest.Server, name string, edgeTypes []string,
	queries ...api.DsepQuestion,
) (answers []api.DsepAnswer, err error) {
	perRequest := max(len(queries), 1)
	if w.route == "dsep" {
		perRequest = 1
	}
	for part := range slices.Chunk(queries, perRequest) {
		response, err := w.send(ctx, s, name, edgeTypes, part)
		if err != nil {
			return nil, err
		}
		var reply struct {
			api.DsepAnswer
			Results []struct {
				api.DsepAnswer
				Answer *api.DsepAnswer
			}
		}
		if err := json.Unmarshal(response.Body, &reply); err != nil || response.Status != http.StatusOK {
			return nil, fmt.Errorf("%s: status %d: %.500s", w.name, response.Status, response.Body)
		}
		if w.route == "dsep" {
			answers = append(answers, reply.DsepAnswer)
		}
		for _, result := range reply.Results {
			if result.Answer != nil {
				result.DsepAnswer = *result.Answer
			}
			answers = append(answers, result.DsepAnswer)
		}
	}
	return answers, nil
}

// agrees returns an error unless every answer is Bayes-Ball's.
func (w way) agrees(ctx context.Context, s *apitest.Server, g subject, questions []causaltest.Question) error {
	got, err := w.ask(ctx, s, g.name, nil, g.queries(questions)...)
	if err != nil {
		return err
	}
	for i, q := range questions {
		if want := g.want(q); !reflect.DeepEqual(got[i], want) {
			return fmt.Errorf("%s differs from Bayes-Ball on %.300s:\n%.2000s", w.name, fmt.Sprint(g.query(q)), cmp.Diff(want, got[i]))
		}
	}
	return nil
}

// parseQuestion reads "x | y | z", where each part is a list of ids.
func parseQuestion(text string) api.DsepQuestion {
	parts := append(strings.Split(text, "|"), "", "")
	return api.DsepQuestion{X: strings.Fields(parts[0]), Y: strings.Fields(parts[1]), Z: strings.Fields(parts[2])}
}

// answersAsText asks questions, and gives each answer as "true", "false" or the separated ids.
func (w way) answersAsText(t *testing.T, s *apitest.Server, name string, edgeTypes []string, questions ...string) (texts []string) {
	t.Helper()
	queries := make([]api.DsepQuestion, len(questions))
	for i, question := range questions {
		queries[i] = parseQuestion(question)
	}
	answers, err := w.ask(t.Context(), s, name, edgeTypes, queries...)
	if err != nil {
		t.Fatal(err)
	}
	for _, answer := range answers {
		if answer.Separated != nil {
			texts = append(texts, fmt.Sprint(*answer.Separated))
		} else {
			texts = append(texts, strings.Join(answer.SeparatedNodes, " "))
		}
	}
	return texts
}

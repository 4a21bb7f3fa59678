package api_test

import (
	"io"
	"log/slog"
	"maps"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/go-chi/chi/v5"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/base/fault"
	"collider/internal/base/settings"
)

const (
	mainToken, readToken = "main-token", "read-token"
	asMain, asReader     = "Bearer " + mainToken, "Bearer " + readToken
)

func withBothTokens(c *apitest.Config) { c.API.Token, c.API.ReadToken = mainToken, readToken }

// documentedRoutes returns each route of the OpenAPI document, as "GET /v1/graphs/{graph}", by the id of its operation.
func documentedRoutes(s *apitest.Server) map[string]string {
	type document struct {
		Paths map[string]map[string]struct{ OperationID string }
	}
	routes := map[string]string{}
	for path, methods := range apitest.Decode[document](s.Do(http.MethodGet, "/openapi.json", nil, "Authorization", asReader)).Paths {
		for method, operation := range methods {
			routes[operation.OperationID] = strings.ToUpper(method) + " " + path
		}
	}
	return routes
}

// watchedBody records whether it was read.
type watchedBody struct{ isRead bool }

func (b *watchedBody) Read([]byte) (int, error) {
	b.isRead = true
	return 0, io.EOF
}

// A new route fails this test until it is listed here or in readOperations.
func TestTheReadTokenIsRefusedEveryWriteUnreadAndNoQuestion(t *testing.T) {
	writes := []string{"import", "attach", "delete-graph", "transform", "dsep-baseline", "undo-run", "cancel-run", "delete-run"}
	s := apitest.Start(t, withBothTokens)
	handler := api.New(s.Services, api.Config{
		Limits: settings.Defaults[api.Limits](), Metrics: api.NewMetrics(), Log: slog.New(slog.DiscardHandler),
		Token: mainToken, ReadToken: readToken,
	})
	routes := documentedRoutes(s)
	for operation, route := range routes {
		method, path, _ := strings.Cut(regexp.MustCompile(`{\w+}`).ReplaceAllString(route, "test-absent"), " ")
		body, reply := &watchedBody{}, httptest.NewRecorder()
		request := httptest.NewRequestWithContext(t.Context(), method, path, body)
		request.Header.Set("Authorization", asReader)
		handler.ServeHTTP(reply, request)
		isRefused := reply.Code == http.StatusForbidden && strings.Contains(reply.Body.String(), `"code":"read_only"`)
		if isRefused != slices.Contains(writes, operation) || isRefused && body.isRead || reply.Code == http.StatusUnauthorized {
			t.Errorf("%s: body read: %v; status %d with %.200s", route, body.isRead, reply.Code, reply.Body)
		}
	}
	for _, operation := range writes {
		if routes[operation] == "" {
			t.Errorf("there is no operation %s", operation)
		}
	}
	// The check guards operations, so whatever is routed beside them must only read.
	_ = chi.Walk(handler.(chi.Routes), func(method, path string, _ http.Handler, _ ...func(http.Handler) http.Handler) error {
		if method != http.MethodGet && !slices.Contains(slices.Collect(maps.Values(routes)), method+" "+path) {
			t.Errorf("%s %s is no operation", method, path)
		}
		return nil
	})
}

func TestTheReadTokenAsksAndPreviewsButNeitherMaterializesNorRepairs(t *testing.T) {
	owner, s := apitest.Start(t), apitest.Start(t, withBothTokens)
	name := owner.Import(shortChain)
	const rules = `"rules": "FOR (a)-[:CAUSES]->(b) REQUIRE (b)-[:FOLLOWS]->(a)"`
	for _, c := range []struct{ route, question, write string }{
		{"dsep", `{"x": ["a"], "collision_graph": true}`, `{"x": ["a"], "materialize": true}`},
		{"convert", `{"to": "cpdag"}`, `{"to": "cpdag", "into": "test-never-stored"}`},
		{"repair", `{` + rules + `, "dry_run": true}`, `{` + rules + `}`},
	} {
		path := "/v1/graphs/" + name + "/" + c.route
		s.Do(http.MethodPost, path, c.question, "Authorization", asReader).OK()
		for _, prefer := range []string{"", api.RespondAsync} {
			problem := s.Do(http.MethodPost, path, c.write, "Authorization", asReader, "Prefer", prefer).Problem(fault.ReadOnly)
			if problem.Setting != "COLLIDER_TOKEN" {
				t.Errorf("got %+v", problem)
			}
		}
	}
	for _, run := range apitest.Decode[api.RunList](owner.Do(http.MethodGet, "/v1/runs", nil)).Runs {
		if run.Graph == name {
			t.Errorf("the reader left %+v", run)
		}
	}
	if edges := len(owner.Export(name).Edges); edges != 2 {
		t.Errorf("the graph has %d edges", edges)
	}
	s.Do(http.MethodDelete, "/v1/graphs/"+name, nil, "Authorization", asMain).OK()
}

func TestTheReadTokenEndsOnlyItsOwnRunsOnAnyServer(t *testing.T) {
	owner, s, other := apitest.Start(t), apitest.Start(t, withBothTokens), apitest.Start(t, withBothTokens)
	name := owner.Import(shortChain)
	start := func(authorization string) (path string) {
		response := s.Do(http.MethodPost, "/v1/graphs/"+name+"/dsep", `{"x": ["a"]}`, "Authorization", authorization, "Prefer", api.RespondAsync)
		id := apitest.Decode[api.Run](response).ID
		resultOf[api.DsepReply](t, owner.Await(id))
		return "/v1/runs/" + id
	}
	own, foreign := start(asReader), start(asMain)
	other.Do(http.MethodPost, foreign+"/cancel", nil, "Authorization", asReader).Problem(fault.ReadOnly)
	other.Do(http.MethodDelete, foreign, nil, "Authorization", asReader).Problem(fault.ReadOnly)
	other.Do(http.MethodGet, foreign, nil, "Authorization", asReader).OK()
	other.Do(http.MethodDelete, foreign, nil, "Authorization", asMain).OK()
	other.Do(http.MethodPost, own+"/cancel", nil, "Authorization", asReader).OK()
	other.Do(http.MethodDelete, own, nil, "Authorization", asReader).OK()
	owner.Do(http.MethodGet, own, nil).Problem(fault.NotFound)
}

func TestAReadTokenNeverOpensTheServer(t *testing.T) {
	for _, main := range []string{"", readToken} {
		s := apitest.Start(t, func(c *apitest.Config) { c.API.Token, c.API.ReadToken = main, readToken })
		s.Do(http.MethodDelete, "/v1/graphs/test-absent", nil, "Authorization", asReader).Problem(fault.ReadOnly)
		for _, authorization := range []string{"", "Bearer", "Bearer  "} {
			s.Do(http.MethodGet, "/v1/graphs", nil, "Authorization", authorization).Problem(fault.Unauthorized)
		}
	}
}

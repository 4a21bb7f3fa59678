package api_test

import (
	"bytes"
	"log/slog"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"collider/api/apitest"
	"collider/internal/base/fault"
)

func TestEveryRouteButHealthAndFilesNeedsTheToken(t *testing.T) {
	const token = "correct-horse-battery"
	var log bytes.Buffer
	t.Run("requests", func(t *testing.T) {
		s := apitest.Start(t, func(c *apitest.Config) {
			c.API.Token, c.API.Log = token, slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))
		})
		type document struct{ Paths map[string]map[string]any }
		paths := apitest.Decode[document](s.Do(http.MethodGet, "/openapi.json", nil, "Authorization", "Bearer "+token)).Paths
		paths["/openapi.json"], paths["/%761/graphs"] = map[string]any{"get": nil}, map[string]any{"get": nil}
		delete(paths, "/healthz")
		delete(paths, "/readyz")
		for path, methods := range paths {
			for method := range methods {
				for _, authorization := range []string{"", "Bearer", "Bearer " + token[1:], "Bearer " + token + "x", "Basic " + token, token} {
					response := s.Do(strings.ToUpper(method), regexp.MustCompile(`{\w+}`).ReplaceAllString(path, "x"), nil, "Authorization", authorization)
					response.Problem(fault.Unauthorized)
					if response.Status != http.StatusUnauthorized || response.Header.Get("WWW-Authenticate") != "Bearer" {
						t.Errorf("%s %s: status %d with %v", method, path, response.Status, response.Header)
					}
				}
			}
		}
		s.Do(http.MethodGet, "/healthz", nil).OK()
		s.Do(http.MethodGet, "/metrics", nil,
			"Authorization", "bearer "+token, "Host", "collider.example", "Origin", "https://other.example").OK()
	})
	if !strings.Contains(log.String(), "status=401") || strings.Contains(log.String(), token[1:]) {
		t.Errorf("the log lacks the refusals, or has the token:\n%.1000s", &log)
	}
}

func TestAServerWithoutATokenRefusesOtherSites(t *testing.T) {
	s := apitest.Start(t, func(c *apitest.Config) { c.API.AllowedHosts = []string{"Collider.example"} })
	for _, c := range []struct {
		name    string
		allowed bool
		header  []string
	}{
		{"a script", true, nil},
		{"localhost", true, []string{"Host", "localhost:8080"}},
		{"IPv6", true, []string{"Host", "[::1]:8080"}},
		{"an allowed name", true, []string{"Host", "collider.example"}},
		{"its own page", true, []string{"Origin", s.URL, "Sec-Fetch-Site", "same-origin"}},
		{"its own page in an old browser", true, []string{"Origin", s.URL}},
		{"its own page behind a proxy", true, []string{"Origin", "https://collider.example", "Sec-Fetch-Site", "same-origin"}},
		{"a link", true, []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "document"}},
		{"a rebound name", false, []string{"Host", "other.example:8080", "Origin", "http://other.example:8080", "Sec-Fetch-Site", "same-origin"}},
		{"a name that begins like localhost", false, []string{"Host", "localhost.other.example"}},
		{"another site", false, []string{"Origin", "https://other.example"}},
		{"another port", false, []string{"Origin", "http://127.0.0.1:1", "Sec-Fetch-Site", "same-site"}},
		{"a sandboxed frame", false, []string{"Origin", "null"}},
		{"an image", false, []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "image"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			response := s.With(t).Do(http.MethodGet, "/openapi.json", nil, c.header...)
			if c.allowed {
				response.OK()
				return
			}
			response.Problem(fault.Unauthorized)
			if response.Status != http.StatusForbidden {
				t.Errorf("status %d", response.Status)
			}
		})
	}

	name := s.Import(shortChain)
	s.Do(http.MethodPut, "/v1/graphs/"+name, longChain, "Origin", "https://other.example").Problem(fault.Unauthorized)
	wantNodes(t, s, name, 3)
}

// Package api is the HTTP interface: routes, request and reply types, and errors.
package api

import (
	"log/slog"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humachi"
	"github.com/go-chi/chi/v5"

	"collider/internal/fault"
	"collider/internal/settings"
	"collider/service"
)

// Limits are the settings of the HTTP interface.
type Limits struct {
	Timeout        time.Duration  `name:"timeout" default:"60s" help:"Longest that a synchronous request may take."`
	MaxRequestSize settings.Bytes `name:"max-request-size" default:"16MiB" help:"Largest JSON body of a request."`
	MaxUploadSize  settings.Bytes `name:"max-upload-size" default:"2GiB" help:"Largest upload of one import, as sent."`
}

// Config is what a server needs beside its services.
type Config struct {
	Limits  Limits
	Browser Browser
	Version string
	Log     *slog.Logger
}

type server struct {
	*service.Services
	config Config
	router chi.Router
	huma   huma.API
}

// New returns the handler of all routes.
func New(services *service.Services, config Config) http.Handler {
	s := &server{Services: services, config: config, router: chi.NewRouter()}
	s.useMiddleware()
	s.router.NotFound(func(w http.ResponseWriter, r *http.Request) {
		s.fail(w, r, fault.New(fault.NotFound, "there is no route %s; /docs lists them", r.URL.Path))
	})
	s.router.MethodNotAllowed(s.refuseMethod)
	s.huma = humachi.New(s.router, humaConfig(config.Version))

	s.routeGraphs()
	s.routeFiles()
	s.routeDsep()
	s.routeCausal()
	s.routeRules()
	s.routeDiscovery()
	s.routeSimilarity()
	s.routeRuns()
	s.routeHealth()
	s.routeWeb()
	return s.router
}

func humaConfig(version string) huma.Config {
	config := huma.DefaultConfig("Collider", version)
	config.Info.Description = "Structural questions about graphs in Neo4j: d-separation and causal queries, rules, their discovery, and similarity."
	config.RejectUnknownQueryParameters = true
	// Huma's own reference page loads scripts from outside, and its hooks add
	// a $schema field to every body.
	config.DocsPath, config.SchemasPath, config.CreateHooks = "", "", nil
	return config
}

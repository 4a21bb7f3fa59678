// Package api is the HTTP interface: routes, request and reply types, errors, and
// the workbench in web/. The library Huma decodes and validates requests, and
// derives the OpenAPI document from the Go types and their tags.
//
// Start at New, which lists the middleware and the groups of routes. Each group has
// a file with its types and handlers, of which dsep.go is a typical one. operation.go
// registers a route, and task.go runs its work, at once or as a run.
package api

import (
	"log/slog"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humachi"
	"github.com/go-chi/chi/v5"

	"collider/internal/base/fault"
	"collider/internal/base/settings"
	"collider/service"
)

// Limits are the settings of the HTTP interface.
type Limits struct {
	Timeout time.Duration `name:"timeout" default:"60s" help:"Longest that a synchronous request may take, after its body has arrived."`

	MaxRequestSize   settings.Bytes `name:"max-request-size" default:"16MiB" help:"Largest JSON body of a request."`
	MaxRequestValues int            `name:"max-request-values" default:"1000000" help:"Most values, of any kind and at any depth, in the JSON body of a request."`
	MaxUploadSize    settings.Bytes `name:"max-upload-size" default:"2GiB" help:"Largest upload of one import, as sent."`
	MinTransferRate  settings.Bytes `name:"min-transfer-rate" default:"16KiB" help:"Fewest bytes a second at which a client may send a request or take a reply."`
	TransferGrace    time.Duration  `name:"transfer-grace" default:"10s" help:"How far a client may fall behind that rate."`

	MaxQuick       int            `name:"max-quick" default:"16" help:"Most quick requests at work at once."`
	MaxQuickQueued int            `name:"max-quick-queued" default:"256" help:"Most quick requests that wait for their turn."`
	MaxHeavy       int            `name:"max-heavy" default:"4" help:"Most imports, exports, heavy analyses and asynchronous runs at work at once."`
	MaxHeavyQueued int            `name:"max-heavy-queued" default:"64" help:"Most of those that wait for their turn."`
	LargeBody      settings.Bytes `name:"large-body" default:"256KiB" help:"Size from which a request's body waits for its turn to be read."`
	MaxLargeBodies int            `name:"max-large-bodies" default:"4" help:"Most requests with a large body at once; as many may wait as for heavy work."`
	QueueWait      time.Duration  `name:"queue-wait" default:"10s" help:"Longest that a synchronous request waits for its turn before it is told busy."`
}

// Config is what a server needs beside its services.
type Config struct {
	Limits  Limits
	Browser Browser
	Version string
	Log     *slog.Logger
	// Token, unless empty, is what clients must present. A server without one answers
	// only requests whose Host is an IP address, localhost or one of AllowedHosts.
	Token string
	// ReadToken, unless empty, admits a client that may ask questions but change no graph.
	ReadToken    string
	AllowedHosts []string
	Metrics      *Metrics
}

func (c Config) needsToken() bool { return c.Token != "" || c.ReadToken != "" }

type server struct {
	*service.Services
	config Config
	router chi.Router
	huma   huma.API

	quick, heavy, largeBodies lane
}

// New returns the handler of all routes.
func New(services *service.Services, config Config) http.Handler {
	s := &server{Services: services, config: config, router: chi.NewRouter()}
	limits := config.Limits
	s.quick = s.newLane("quick", "requests", "--max-quick", limits.MaxQuick, limits.MaxQuickQueued)
	s.heavy = s.newLane("heavy", "imports, heavy analyses and runs", "--max-heavy", limits.MaxHeavy, limits.MaxHeavyQueued)
	s.largeBodies = s.newLane("large_bodies", "large requests", "--max-large-bodies", limits.MaxLargeBodies, limits.MaxHeavyQueued)
	config.Metrics.watchMemory(s.Catalog.Memory())

	s.router.Use(s.observe, s.recoverPanics, s.limitTransferRate, s.checkAccess)
	s.router.NotFound(func(w http.ResponseWriter, r *http.Request) {
		s.fail(w, r, fault.New(fault.NotFound, "there is no route %q; /docs lists them", r.URL.Path))
	})
	s.router.MethodNotAllowed(s.refuseMethod)
	s.huma = humachi.New(s.router, humaConfig(config))
	s.huma.UseMiddleware(s.limitReadToken)

	s.routeGraphs()
	s.routeImportExport()
	s.routeDsep()
	s.routeBaseline()
	s.routeCausal()
	s.routeAdjustment()
	s.routeDiagram()
	s.routeRules()
	s.routeDiscovery()
	s.routeSimilarity()
	s.routeRuns()
	s.routeHealth()
	s.routeExplore()
	s.routeWeb()
	return s.router
}

func humaConfig(server Config) huma.Config {
	config := huma.DefaultConfig("Collider", server.Version)
	if server.needsToken() {
		config.Components.SecuritySchemes = map[string]*huma.SecurityScheme{"token": {
			Type: "http", Scheme: "bearer", Description: "The server's COLLIDER_TOKEN, or for questions alone its COLLIDER_READ_TOKEN.",
		}}
		config.Security = []map[string][]string{{"token": {}}}
	}
	config.Info.Description = "Structural questions about graphs in Neo4j: " +
		"d-separation and causal queries, rules, their discovery, and similarity."
	config.RejectUnknownQueryParameters = true
	// Huma's own reference page loads scripts from outside, and its hooks add
	// a $schema field to every body.
	config.DocsPath, config.SchemasPath, config.CreateHooks = "", "", nil
	return config
}

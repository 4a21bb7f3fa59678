package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"os"
	"time"

	"golang.org/x/sync/errgroup"

	"collider/api"
	"collider/cypher"
	"collider/internal/fault"
	"collider/internal/localdb"
	"collider/migrations"
	"collider/service"
)

type serveCommand struct {
	Listen        string        `default:"127.0.0.1:8080" help:"Address to listen on."`
	DataDir       string        `type:"path" placeholder:"DIR" help:"Where the local Neo4j keeps its data; by default your user's data folder."`
	LogFormat     string        `default:"text" enum:"text,json" help:"Form of the log: text or json."`
	LogLevel      slog.Level    `default:"info" help:"Least level that is logged: debug, info, warn or error."`
	ShutdownGrace time.Duration `default:"15s" help:"How long requests may go on after the signal to stop."`

	Neo4j    neo4jFlags     `embed:"" group:"Neo4j"`
	Local    localdb.Limits `embed:"" group:"Neo4j"`
	API      api.Limits     `embed:"" group:"Requests"`
	Services service.Limits `embed:""`
}

type neo4jFlags struct {
	URI         string `name:"neo4j-uri" env:"NEO4J_URI" placeholder:"URI" help:"Your own Neo4j, with its password in NEO4J_PASSWORD. Without it, a local one is started."`
	Username    string `name:"neo4j-username" env:"NEO4J_USERNAME" default:"neo4j" help:"User to sign in as."`
	Database    string `name:"neo4j-database" env:"NEO4J_DATABASE" default:"neo4j" help:"Database to use."`
	BrowserURL  string `name:"browser-url" placeholder:"URL" help:"Neo4j Browser's page, for links; by default port 7474 of Neo4j's host."`
	BrowserBolt string `name:"browser-bolt-uri" placeholder:"URI" help:"Neo4j's address for analysts' browsers, if it is not --neo4j-uri."`
}

func (s *serveCommand) Run(ctx context.Context, c *console) error {
	return s.serve(ctx, c, func(address string) { c.notef("Collider is ready at %s\n", address) })
}

// serve runs the service until the context ends, and calls ready once it answers.
func (s *serveCommand) serve(ctx context.Context, c *console, ready func(address string)) error {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", s.Listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	defer func() { _ = listener.Close() }()

	database, browser, stop, err := s.findNeo4j(ctx, c)
	if err != nil {
		return err
	}
	defer stop()
	db, err := cypher.Open(database)
	if err != nil {
		return err
	}
	defer func() { _ = db.Close(context.WithoutCancel(ctx)) }()

	log := s.logger(c)
	services := service.New(db, s.Services)
	if err := migrate(ctx, services.Schema, log); err != nil {
		return err
	}
	server := &http.Server{
		Handler:           api.New(services, api.Config{Limits: s.API, Browser: browser, Version: release(), Log: log}),
		ReadHeaderTimeout: 10 * time.Second,
	}
	tasks, ctx := errgroup.WithContext(ctx)
	tasks.Go(func() error {
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			return err
		}
		return nil
	})
	tasks.Go(func() error {
		services.Maintain(ctx, log)
		grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), s.ShutdownGrace)
		defer cancel()
		log.Info("stopping")
		if server.Shutdown(grace) != nil {
			return server.Close()
		}
		return nil
	})
	ready("http://" + listener.Addr().String())
	return tasks.Wait()
}

// findNeo4j returns the user's own database, or starts the local one.
func (s *serveCommand) findNeo4j(ctx context.Context, c *console) (database cypher.Config, browser api.Browser, stop func(), err error) {
	database = cypher.Config{URI: s.Neo4j.URI, Username: s.Neo4j.Username, Password: os.Getenv("NEO4J_PASSWORD"), Database: s.Neo4j.Database}
	stop = func() {}
	if database.URI == "" {
		local, err := localdb.Start(ctx, localdb.Config{DataDir: s.DataDir, Progress: c.err, Limits: s.Local})
		if err != nil {
			return database, browser, nil, err
		}
		c.notef("Neo4j Browser is at %s (user %s; the password is in %s)\n", local.BrowserURL, local.Username, local.PasswordFile)
		database = cypher.Config{URI: local.URI, Username: local.Username, Password: local.Password, Database: "neo4j"}
		browser.URL, stop = local.BrowserURL, local.Stop
	} else if address, err := url.Parse(database.URI); err == nil {
		browser.URL = "http://" + net.JoinHostPort(address.Hostname(), "7474") + "/browser/"
	}
	return database, api.Browser{
		URL: cmp.Or(s.Neo4j.BrowserURL, browser.URL), Bolt: cmp.Or(s.Neo4j.BrowserBolt, database.URI),
		Username: database.Username, Database: database.Database,
	}, stop, nil
}

// migrate brings the schema up to date. A database that is down is no reason to
// stop, since the first request that finds it up will migrate it.
func migrate(ctx context.Context, schema *migrations.Schema, log *slog.Logger) error {
	err := schema.Apply(ctx)
	if fault.CodeOf(err) != fault.DatabaseUnavailable || errors.Is(err, migrations.ErrNewer) || errors.Is(err, cypher.ErrCredentials) {
		return err
	}
	log.Warn("starting without a database", "error", err)
	return nil
}

func (s *serveCommand) logger(c *console) *slog.Logger {
	options := &slog.HandlerOptions{Level: s.LogLevel}
	if s.LogFormat == "json" {
		return slog.New(slog.NewJSONHandler(c.err, options))
	}
	return slog.New(slog.NewTextHandler(c.err, options))
}

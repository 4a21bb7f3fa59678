package cli

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net"
	"net/url"
	"os"
	"strings"

	"collider/api"
	"collider/cypher"
	"collider/internal/base/fault"
	"collider/internal/cli/console"
	"collider/internal/cli/localdb"
	"collider/migrations"
)

type neo4jFlags struct {
	URI         string `name:"neo4j-uri" env:"NEO4J_URI" placeholder:"URI" help:"Your own Neo4j, with its password in NEO4J_PASSWORD. Without it, a local one is started."`
	Username    string `name:"neo4j-username" env:"NEO4J_USERNAME" default:"neo4j" help:"User to sign in as."`
	Database    string `name:"neo4j-database" env:"NEO4J_DATABASE" default:"neo4j" help:"Database to use."`
	CAFile      string `name:"neo4j-ca-file" env:"COLLIDER_NEO4J_CA_FILE" type:"path" placeholder:"FILE" help:"PEM certificates to trust for neo4j+s:// and bolt+s://, in place of the system's."`
	BrowserURL  string `name:"browser-url" placeholder:"URL" help:"Neo4j Browser's page, for links; by default port 7474 of Neo4j's host, or 7473 with encryption."`
	BrowserBolt string `name:"browser-bolt-uri" placeholder:"URI" help:"Neo4j's address for analysts' browsers, if it is not --neo4j-uri."`
}

// findNeo4j returns the user's own database, or starts the local one and keeps
// it running until stop.
func (s *serveCommand) findNeo4j(ctx context.Context, c *console.Console, log *slog.Logger) (database cypher.Config, browser api.Browser, stop func(), err error) {
	database = cypher.Config{
		URI: s.Neo4j.URI, Username: s.Neo4j.Username, Password: os.Getenv("NEO4J_PASSWORD"), Database: s.Neo4j.Database, CAFile: s.Neo4j.CAFile,
	}
	page, stop := usualBrowserPage(database.URI), func() {}
	if database.URI == "" {
		local, err := localdb.Start(ctx, localdb.Config{DataDir: s.DataDir, Progress: c.Err, Limits: s.Local})
		if err != nil {
			return database, browser, nil, err
		}
		if s.LogLevel <= slog.LevelInfo {
			c.Notef("Neo4j Browser is at %s (user %s; the password is in %s)\n", local.BrowserURL, local.Username, local.PasswordFile)
		}
		database = cypher.Config{URI: local.URI, Username: local.Username, Password: local.Password, Database: "neo4j"}
		page, stop = local.BrowserURL, local.Supervise(log)
	}
	return database, api.Browser{
		URL: cmp.Or(s.Neo4j.BrowserURL, page), Bolt: cmp.Or(s.Neo4j.BrowserBolt, database.URI),
		Username: database.Username, Database: database.Database,
	}, stop, nil
}

// usualBrowserPage returns where a Neo4j with default settings serves Neo4j Browser.
func usualBrowserPage(uri string) string {
	address, err := url.Parse(uri)
	switch {
	case err != nil:
		return ""
	case strings.Contains(address.Scheme, "+s"):
		return "https://" + net.JoinHostPort(address.Hostname(), "7473") + "/browser/"
	}
	return "http://" + net.JoinHostPort(address.Hostname(), "7474") + "/browser/"
}

// migrate brings the schema up to date. A database that is down is no reason to
// stop, since the first request that finds it up will migrate it.
func migrate(ctx context.Context, schema *migrations.Schema, log *slog.Logger) error {
	err := schema.Apply(ctx)
	down, ok := errors.AsType[*fault.Error](err)
	if !ok || down.Code != fault.DatabaseUnavailable || errors.Is(err, migrations.ErrNewer) || errors.Is(err, cypher.ErrCredentials) {
		return err
	}
	log.Warn("starting without a database", "error", down, "cause", down.Cause)
	return nil
}

package cypher

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
	"github.com/neo4j/neo4j-go-driver/v5/neo4j/config"
	"github.com/neo4j/neo4j-go-driver/v5/neo4j/notifications"
)

const (
	connectTimeout = 3 * time.Second
	// acquireTimeout also covers the handshake, at which a frozen server hangs.
	acquireTimeout = 15 * time.Second
	// A connection that has been idle for longer than this is tested before use, so
	// that no request fails on one from before Neo4j restarted.
	livenessCheckAfter = time.Second
)

// Config says which database to use.
type Config struct {
	URI, Username, Password, Database string
	// CAFile, if set, holds the authorities to trust in place of the system's.
	CAFile string
	// Observe, if set, is told of each statement that has run.
	Observe func(Statement, time.Duration)
}

// DB is a pool of connections to one Neo4j database. It reads its own writes,
// on a cluster too.
type DB struct {
	config    Config
	driver    neo4j.DriverWithContext
	bookmarks neo4j.BookmarkManager
}

// Open prepares the pool. It does not connect. Its errors never quote the
// address, in which a user may have put a password.
func Open(c Config) (*DB, error) {
	if strings.Contains(c.URI, "@") {
		return nil, errors.New("the Neo4j address cannot hold a user or a password; set NEO4J_USERNAME and NEO4J_PASSWORD")
	}
	malformed := errors.New("the Neo4j address must look like neo4j://localhost:7687, " +
		"with the scheme neo4j or bolt, and +s after it for encryption")
	address, err := url.Parse(c.URI)
	if err != nil || address.Hostname() == "" {
		return nil, malformed
	}
	encryption, err := tlsConfig(c.CAFile, address.Scheme)
	if err != nil {
		return nil, err
	}
	driver, err := neo4j.NewDriverWithContext(c.URI, neo4j.BasicAuth(c.Username, c.Password, ""), func(d *config.Config) {
		d.UserAgent = "collider"
		d.FetchSize = neo4j.FetchAll
		d.SocketConnectTimeout = connectTimeout
		d.ConnectionAcquisitionTimeout = acquireTimeout
		d.ConnectionLivenessCheckTimeout = livenessCheckAfter
		d.TlsConfig = encryption
		d.NotificationsMinSeverity = notifications.DisabledLevel
		d.TelemetryDisabled = true
	})
	if err != nil {
		return nil, malformed
	}
	return &DB{config: c, driver: driver, bookmarks: neo4j.NewBookmarkManager(neo4j.BookmarkManagerConfig{})}, nil
}

// tlsConfig returns the TLS settings for a file of authorities, or nil without one.
func tlsConfig(caFile, scheme string) (*tls.Config, error) {
	if caFile == "" {
		return nil, nil
	}
	if !strings.HasSuffix(scheme, "+s") {
		return nil, errors.New("--neo4j-ca-file needs an address that begins with neo4j+s:// or bolt+s://")
	}
	certificates, err := os.ReadFile(caFile)
	if err != nil {
		return nil, fmt.Errorf("cannot read --neo4j-ca-file: %w", err)
	}
	authorities := x509.NewCertPool()
	if !authorities.AppendCertsFromPEM(certificates) {
		return nil, fmt.Errorf("%s holds no certificate in PEM form", caFile)
	}
	return &tls.Config{RootCAs: authorities, MinVersion: tls.VersionTLS12}, nil
}

// Close closes the connections.
func (db *DB) Close(ctx context.Context) error {
	return db.driver.Close(ctx)
}

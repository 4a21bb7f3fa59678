// Package migrations brings a database's schema up to date. Start at Schema.Apply.
//
// A migration is a file NNNN_name.cypher of statements that end with ";" at the
// end of a line. A released file is never edited. Each statement must be safe to
// run twice and at the same time: that is how two servers can start at once, and
// how one can resume after a crash, with no lock to go stale.
package migrations

import (
	"context"
	"embed"
	"fmt"
	"regexp"
	"strings"
	"sync/atomic"

	"collider/cypher"
	"collider/internal/base/fault"
)

//go:embed *.cypher
var files embed.FS

var statementEnd = regexp.MustCompile(`(?m);\s*$`)

// all holds the statements of each migration, in order; the first is number 1.
var all = func() (migrations [][]cypher.Statement) {
	entries, _ := files.ReadDir(".")
	for i, entry := range entries {
		if !strings.HasPrefix(entry.Name(), fmt.Sprintf("%04d_", i+1)) {
			panic("migration out of sequence: " + entry.Name())
		}
		text, _ := files.ReadFile(entry.Name())
		var statements []cypher.Statement
		for _, statement := range statementEnd.Split(string(text), -1) {
			if strings.TrimSpace(statement) != "" {
				statements = append(statements, cypher.Statement{Name: "migration/" + entry.Name(), Text: statement})
			}
		}
		migrations = append(migrations, statements)
	}
	return migrations
}()

// ErrNewer says that a later release has migrated the database.
var ErrNewer = fault.New(fault.DatabaseUnavailable, "the database was migrated by a newer Collider; upgrade this one")

// Schema keeps one database at this binary's version.
type Schema struct {
	db      *cypher.DB
	current atomic.Bool
}

// New returns the schema of db. It does not connect.
func New(db *cypher.DB) *Schema {
	return &Schema{db: db}
}

// Apply runs the migrations that the database lacks, or returns ErrNewer.
func (s *Schema) Apply(ctx context.Context) error {
	version, err := s.db.SchemaVersion(ctx)
	if err != nil {
		return err
	}
	if version > len(all) {
		s.current.Store(false)
		return fmt.Errorf("schema version %d is above %d: %w", version, len(all), ErrNewer)
	}
	for ; version < len(all); version++ {
		if err := s.db.Migrate(ctx, version+1, all[version]); err != nil {
			return err
		}
	}
	s.current.Store(true)
	return nil
}

// Ensure is Apply, but costs nothing once that has succeeded. It lets a server
// start before its database does.
func (s *Schema) Ensure(ctx context.Context) error {
	if s.current.Load() {
		return nil
	}
	return s.Apply(ctx)
}

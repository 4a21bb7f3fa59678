package cypher

import (
	"context"
	"fmt"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
)

type bookmarksKey struct{}

// After returns a context whose statements see every write that the bookmarks
// stand for, on whichever member of a cluster they run.
func After(ctx context.Context, bookmarks []string) context.Context {
	return context.WithValue(ctx, bookmarksKey{}, bookmarks)
}

// Seen returns bookmarks for all that this pool has written or read.
func (db *DB) Seen(ctx context.Context) []string {
	bookmarks, _ := db.bookmarks.GetBookmarks(ctx) // only a supplier could fail, and there is none
	return bookmarks
}

// Bookmark returns a text that changes whenever anything is written to the database,
// by any program. It asks in write mode, so that in a cluster the leader answers.
func (db *DB) Bookmark(ctx context.Context) (bookmark string, err error) {
	statement := render("schema/ping", nil, nil)
	err = db.inSession(ctx, neo4j.AccessModeWrite, func(ctx context.Context, session neo4j.SessionWithContext) error {
		err := db.stream(ctx, statement, nil, func() (neo4j.ResultWithContext, error) {
			return session.Run(ctx, statement.Text, nil, transactionConfig(ctx, statement.Name))
		})
		bookmark = fmt.Sprint(session.LastBookmarks())
		return err
	})
	return bookmark, err
}

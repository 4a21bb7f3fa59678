package cypher

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"collider/cypher/compile"
)

// NamesInUse lists the labels and edge types of the database, less Collider's own.
func (db *DB) NamesInUse(ctx context.Context) (labels, types []string, err error) {
	err = db.Run(ctx, render("attach/names", nil, nil), func(row Row) error {
		labels = slices.DeleteFunc(listOf[string](row[0]), compile.Reserved)
		types = slices.DeleteFunc(listOf[string](row[1]), compile.Reserved)
		return nil
	})
	return labels, types, err
}

// MissingIndexes maps each label whose ids have no index to the statement that
// creates one. It is empty for a user who may not list the indexes.
func (db *DB) MissingIndexes(ctx context.Context, a Attachment) (map[string]string, error) {
	missing := map[string]string{}
	for _, label := range a.Labels {
		missing[label] = fmt.Sprintf("CREATE INDEX FOR (n:%s) ON (n.%s)", Quote(label), Quote(a.IDProperty))
	}
	err := db.Run(ctx, render("attach/indexed", nil, Params{"property": a.IDProperty}), func(row Row) error {
		delete(missing, row.text(0))
		return nil
	})
	if refusal, ok := errors.AsType[*neo4j.Neo4jError](err); ok && refusal.Code == "Neo.ClientError.Security.Forbidden" {
		return nil, nil
	}
	return missing, err
}

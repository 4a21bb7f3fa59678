package cypher

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"collider/internal/base/fault"
)

// longestName is the most characters that Neo4j takes in a label, a type or a
// property name.
const longestName = 16383

// Check refuses names that Neo4j cannot have, and those of Collider's own data.
func (a Attachment) Check() error {
	if len(a.Labels) == 0 || len(a.EdgeTypes) == 0 {
		return fault.New(fault.InvalidRequest, "an attachment needs at least one label and one edge type")
	}
	for _, name := range slices.Concat(a.Labels, a.EdgeTypes, []string{a.IDProperty}) {
		switch {
		case name == "" || len(name) > longestName || strings.ContainsRune(name, 0):
			return fault.New(fault.InvalidRequest, "nothing in Neo4j can be named %.60q; check labels, edge_types and id_property", name)
		case reserved(name):
			return fault.New(fault.InvalidRequest, "%.60q begins like the names of Collider's own records, which cannot be attached", name)
		}
	}
	return nil
}

// NamesInUse lists the labels and edge types of the database, less Collider's own.
func (db *DB) NamesInUse(ctx context.Context) (labels, types []string, err error) {
	err = db.Run(ctx, render("attach/names", nil, nil), func(row Row) error {
		labels, types = slices.DeleteFunc(listOf[string](row[0]), reserved), slices.DeleteFunc(listOf[string](row[1]), reserved)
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

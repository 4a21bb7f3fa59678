package cypher

import "context"

// SchemaVersion returns the number of the last migration applied, or 0.
func (db *DB) SchemaVersion(ctx context.Context) (int, error) {
	row, err := lastRow(ctx, db, render("schema/version", nil, nil))
	if err != nil {
		return 0, err
	}
	return int(row.integer(0)), nil
}

// Migrate runs the statements of a migration, each in its own transaction since
// Neo4j does not mix schema and data writes, and then records it.
func (db *DB) Migrate(ctx context.Context, version int, statements []Statement) error {
	for _, statement := range statements {
		if err := db.write(ctx, statement); err != nil {
			return err
		}
	}
	return db.write(ctx, render("schema/record", nil, Params{"version": version}))
}

package cypher

import (
	"context"
	"encoding/json"
	"fmt"

	"collider/internal/graph"
)

// Entry is a graph's record in the catalog.
type Entry struct {
	Name  string
	Scope Scope
	// Version rises with each replacement and each change made in place.
	Version int64
	// Settled says that this version is known to be visible in full. See DB.Settle.
	Settled bool
}

// GetEntry returns the record of a graph, or nil.
func GetEntry(ctx context.Context, runner Runner, name string) (*Entry, error) {
	row, err := lastRow(ctx, runner, render("catalog/get", map[string]bool{"ByName": true}, Params{"name": name}))
	if err != nil || row == nil {
		return nil, err
	}
	return readEntry(row)
}

// ListEntries returns the records of all graphs, by name.
func (db *DB) ListEntries(ctx context.Context) (entries []*Entry, err error) {
	err = db.Run(ctx, render("catalog/get", map[string]bool{"ByName": false}, nil), func(row Row) error {
		entry, err := readEntry(row)
		entries = append(entries, entry)
		return err
	})
	return entries, err
}

func readEntry(row Row) (*Entry, error) {
	entry := &Entry{
		Name: row.text(0), Scope: Scope{Generation: row.integer(1)},
		Version: row.integer(2), Settled: row[2] != nil && row[2] == row[3],
	}
	return entry, fromJSON(row.text(4), &entry.Scope.Attachment)
}

// LockEntry takes a graph's write lock for the rest of the transaction, and
// returns its record as of then, or nil.
func (tx *Tx) LockEntry(ctx context.Context, name string) (*Entry, error) {
	if err := tx.Run(ctx, render("catalog/lock", nil, Params{"name": name}), nil); err != nil {
		return nil, err
	}
	return GetEntry(ctx, tx, name)
}

// ReserveEntry is LockEntry for a graph that may not exist yet.
func (tx *Tx) ReserveEntry(ctx context.Context, name string) (*Entry, error) {
	if err := tx.Run(ctx, render("catalog/reserve", nil, Params{"name": name}), nil); err != nil {
		return nil, err
	}
	return tx.LockEntry(ctx, name)
}

// PublishEntry makes a leased generation the current one of a graph, after ReserveEntry.
func (tx *Tx) PublishEntry(ctx context.Context, entry *Entry, summary *graph.Summary) error {
	params := Params{
		"generation": entry.Scope.Generation, "name": entry.Name, "version": entry.Version,
		"summary": toJSON(storedSummary{entry.Version, summary}), "attachment": nil,
	}
	if entry.Scope.Attachment != nil {
		params["attachment"] = toJSON(entry.Scope.Attachment)
	}
	row, err := lastRow(ctx, tx, render("catalog/publish", nil, params))
	if err == nil && row == nil {
		return ErrLeaseLost
	}
	return err
}

// RemoveEntry removes the name of a locked graph.
func (tx *Tx) RemoveEntry(ctx context.Context, name string) error {
	return tx.Run(ctx, render("catalog/remove", nil, Params{"name": name}), nil)
}

// AdvanceVersion counts a change that the transaction made to a locked graph.
func (tx *Tx) AdvanceVersion(ctx context.Context, scope Scope) error {
	return tx.Run(ctx, render("catalog/advance", nil, Params{"generation": scope.Generation}), nil)
}

// Settle waits until the last change to a graph is visible in full, marks its version
// as settled, and returns the graph's record, or nil. Neo4j shows a commit to readers
// record by record but holds its locks to the end, so taking the lock is the wait.
func (db *DB) Settle(ctx context.Context, name string) (entry *Entry, err error) {
	err = db.Write(ctx, "catalog/settle", func(tx *Tx) error {
		entry, err = tx.LockEntry(ctx, name)
		if entry == nil {
			return err
		}
		entry.Settled = true
		return tx.Run(ctx, render("catalog/settle", nil, Params{"generation": entry.Scope.Generation}), nil)
	})
	return entry, err
}

// Intact reports whether the nodes and edges are still as they were when the
// record was read. A graph that has been replaced stays intact until collected.
func (db *DB) Intact(ctx context.Context, entry *Entry) (bool, error) {
	row, err := lastRow(ctx, db, render("catalog/version", nil, Params{"generation": entry.Scope.Generation}))
	return row != nil && row.integer(0) == entry.Version, err
}

// storedSummary keeps a summary and the version that it describes in one property.
// With two properties, a reader could see one from before a commit and one from after.
type storedSummary struct {
	Version int64 `json:"version"`
	*graph.Summary
}

// LoadSummary returns the last summary stored for a graph, and whether it is of
// the record's version.
func (db *DB) LoadSummary(ctx context.Context, entry *Entry) (summary *graph.Summary, current bool, err error) {
	row, err := lastRow(ctx, db, render("catalog/summary", nil, Params{"generation": entry.Scope.Generation}))
	if err != nil {
		return nil, false, err
	}
	if row == nil || row[0] == nil {
		return nil, false, ErrChanged
	}
	stored := storedSummary{Summary: &graph.Summary{Class: graph.DAG}}
	err = fromJSON(row.text(0), &stored)
	return stored.Summary, stored.Version == entry.Version, err
}

// SaveSummary stores the summary of the record's version.
func (db *DB) SaveSummary(ctx context.Context, entry *Entry, summary *graph.Summary) error {
	params := Params{"generation": entry.Scope.Generation, "summary": toJSON(storedSummary{entry.Version, summary})}
	return db.write(ctx, render("catalog/save_summary", nil, params))
}

// toJSON encodes a record that holds only texts, integers and booleans.
func toJSON(record any) string {
	text, _ := json.Marshal(record)
	return string(text)
}

// fromJSON decodes a stored record, and leaves it alone when there is none.
func fromJSON(text string, record any) error {
	if text == "" {
		return nil
	}
	if err := json.Unmarshal([]byte(text), record); err != nil {
		return fmt.Errorf("a stored %T is damaged: %w", record, err)
	}
	return nil
}

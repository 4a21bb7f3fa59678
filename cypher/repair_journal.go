package cypher

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"hash/fnv"
	"slices"

	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/chase"
)

// Journal is what it takes to undo a repair. Its JSON form is stored.
type Journal struct {
	// Seen is what the rules could see, and Added the names in what they added.
	Seen  rules.Vocabulary `json:"seen"`
	Added rules.Vocabulary `json:"added"`

	Run string `json:"-"`
	// Generation and Version are those of the graph before the repair.
	Generation, Version int64  `json:"-"`
	Steps               []Step `json:"-"`
	Undone              bool   `json:"undone"`
}

// Step is one change that a repair made. Its JSON form is stored.
type Step struct {
	Kind   chase.Kind `json:"kind"`
	IsEdge bool       `json:"edge,omitempty"`
	Ref    int64      `json:"ref"`
	// Name is that of the property or the label.
	Name string `json:"name,omitempty"`
	// Digest sums up what the repair left, so that any later change shows. Neo4j
	// reuses refs, so it covers the identity of the element too.
	Digest uint64 `json:"digest"`
}

// SaveJournal keeps a journal with its run, which must be recorded already.
func (tx *Tx) SaveJournal(ctx context.Context, j *Journal) error {
	params := Params{"id": j.Run, "header": toJSON(j), "generation": j.Generation, "version": j.Version, "steps": nil}
	if len(j.Steps) > 0 {
		var packed bytes.Buffer
		zip, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
		if err := errors.Join(json.NewEncoder(zip).Encode(j.Steps), zip.Close()); err != nil {
			return err
		}
		params["steps"] = packed.Bytes()
	}
	return tx.Run(ctx, render("repair/save_journal", nil, params), nil)
}

// LoadJournal returns the journal of a run, or nil. It also returns, newest first
// and without their steps, those of the later repairs of the graph that still stand.
func (tx *Tx) LoadJournal(ctx context.Context, run string) (j *Journal, later []Journal, err error) {
	row, err := one(ctx, tx, render("repair/journal", nil, Params{"id": run}))
	if err != nil || row == nil {
		return nil, nil, err
	}
	j = &Journal{Run: run, Generation: row.integer(2), Version: row.integer(3)}
	err = errors.Join(fromJSON(row.text(0), j), unpack(as[[]byte](row[1]), &j.Steps))
	for _, item := range listOf[[]any](row[4]) {
		other := Journal{Run: Row(item).text(0)}
		err = errors.Join(err, fromJSON(Row(item).text(1), &other))
		later = append(later, other)
	}
	return j, later, err
}

func unpack(packed []byte, steps *[]Step) error {
	if packed == nil {
		return nil
	}
	zip, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return err
	}
	return json.NewDecoder(zip).Decode(steps)
}

// Altered is a step whose result has changed since the repair.
type Altered struct {
	Step
	// IDs has the id of the node, or those of the edge's ends; none if it is gone.
	IDs []string
}

// FindAltered returns the steps that are no longer as the repair left them. In an
// attached graph it locks their elements against other programs.
func (tx *Tx) FindAltered(ctx context.Context, scope Scope, steps []Step) (altered []Altered, err error) {
	states, err := tx.inspect(ctx, scope, steps, scope.Attachment != nil)
	if err != nil {
		return nil, err
	}
	for _, step := range steps {
		if states.digest(scope, step) != step.Digest {
			altered = append(altered, Altered{step, states[stateKey{step.IsEdge, step.Ref}].ids})
		}
	}
	return altered, nil
}

type stateKey struct {
	isEdge bool
	ref    int64
}

// state is a node or an edge as it is stored. An edge's type is its one label.
type state struct {
	ids, labels []string
	properties  graph.Properties
	degree      int64
}

type states map[stateKey]state

func (tx *Tx) inspect(ctx context.Context, scope Scope, steps []Step, lock bool) (states, error) {
	found := states{}
	for _, isEdge := range []bool{false, true} {
		var refs []int64
		for _, step := range steps {
			if step.IsEdge == isEdge {
				refs = append(refs, step.Ref)
			}
		}
		slices.Sort(refs)
		data := struct {
			Scope
			IsEdge, Lock bool
		}{scope, isEdge, lock}
		for batch := range slices.Chunk(slices.Compact(refs), itemsPerStatement) {
			err := tx.Run(ctx, render("repair/inspect", data, Params{"items": batch}), func(row Row) error {
				found[stateKey{isEdge, row.integer(0)}] = readState(scope, row)
				return nil
			})
			if err != nil {
				return nil, err
			}
		}
	}
	return found, nil
}

func readState(scope Scope, row Row) state {
	s := state{labels: listOf[string](row[2]), properties: shownProperties(scope, row[3]), degree: row.integer(4)}
	slices.Sort(s.labels)
	for _, stored := range row.list(1) {
		id, _ := idText(stored)
		s.ids = append(s.ids, id)
	}
	return s
}

// digest covers all of a new element, and of an old one what the step added.
func (s states) digest(scope Scope, step Step) uint64 {
	element := s[stateKey{step.IsEdge, step.Ref}]
	sum := fnv.New64a()
	_, _ = fmt.Fprintf(sum, "%q", element.ids)
	if step.IsEdge || step.Kind == chase.Create {
		_, _ = fmt.Fprintf(sum, "%q %d", element.labels, element.degree)
	}
	switch step.Kind {
	case chase.Create:
		_, _ = fmt.Fprintf(sum, "%#v", element.properties)
	case chase.Fill:
		_, _ = fmt.Fprintf(sum, "%#v", element.properties[step.Name])
	case chase.AddLabel:
		_, _ = fmt.Fprint(sum, slices.Contains(element.labels, scope.StoredName(step.Name)))
	}
	return sum.Sum64()
}

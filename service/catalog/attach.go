package catalog

import (
	"context"
	"maps"
	"slices"

	"collider/cypher"
	"collider/internal/base/fault"
	"collider/internal/base/suggest"
	"collider/internal/base/trace"
	"collider/internal/graph"
)

// Attachment names data that is in Neo4j already.
type Attachment = cypher.Attachment

// Attach gives a name to data that is in Neo4j already, and writes nothing on it.
func (c *Catalog) Attach(ctx context.Context, name string, attachment Attachment) (stored Stored, err error) {
	if err := CheckName(name); err != nil {
		return Stored{}, err
	}
	if err := attachment.Check(); err != nil {
		return Stored{}, err
	}
	attachment.Labels = slices.Compact(slices.Sorted(slices.Values(attachment.Labels)))
	attachment.EdgeTypes = slices.Compact(slices.Sorted(slices.Values(attachment.EdgeTypes)))
	attachment.Source = c.source != nil
	scope := cypher.Scope{Attachment: &attachment}
	db, err := c.databaseOf(scope)
	if err != nil {
		return Stored{}, err
	}
	if err := chooseKeys(ctx, db, &attachment); err != nil {
		return Stored{}, err
	}
	summary, err := surveyUnattached(ctx, db, scope)
	for attempt := 1; cypher.LostRace(err) && attempt < c.limits.ReadAttempts; attempt++ {
		summary, err = surveyUnattached(ctx, db, scope)
	}
	if err != nil {
		return Stored{}, err
	}
	if err := warnOfMistakes(ctx, db, attachment, summary); err != nil {
		return Stored{}, err
	}
	defer trace.Phase(ctx, "publish")()
	err = c.Lease(ctx, func(ctx context.Context, generation int64) error {
		scope.Generation = generation
		stored, err = c.publish(ctx, name, scope, summary, true)
		return err
	})
	return stored, err
}

// chooseKeys completes an attachment that has no IDProperty. The choice is stored, so that
// ids stay the same when constraints change.
func chooseKeys(ctx context.Context, db *cypher.DB, attachment *Attachment) error {
	preferred := *attachment
	preferred.IDProperty, attachment.PreferredIDProperty = attachment.PreferredIDProperty, ""
	if attachment.IDProperty != "" {
		return nil
	}
	if preferred.IDProperty != "" && len(attachment.IDProperties) == 0 {
		directory, err := cypher.ReadDirectory(ctx, db, cypher.Scope{Attachment: &preferred})
		if err == nil && len(directory.Repeated) == 0 {
			attachment.IDProperty = preferred.IDProperty
			return nil
		} else if err != nil && fault.CodeOf(err) != fault.InvalidRequest {
			return err
		}
	}
	keys, listed, err := db.ConstraintKeys(ctx)
	if err != nil {
		return err
	} else if !listed {
		trace.Warn(ctx, "Neo4j does not let this user list the constraints, so no key comes from them")
	}
	if len(attachment.Labels) > 0 {
		maps.DeleteFunc(keys, func(label, _ string) bool { return !slices.Contains(attachment.Labels, label) })
	}
	maps.Copy(keys, attachment.IDProperties)
	attachment.IDProperties = keys
	return nil
}

func surveyUnattached(ctx context.Context, db *cypher.DB, scope cypher.Scope) (*graph.Summary, error) {
	directory, err := cypher.ReadDirectory(ctx, db, scope)
	if err != nil {
		return nil, err
	}
	summary, surveyed, err := survey(ctx, cypher.Graph{Runner: db, Scope: scope, Directory: directory}, scope.Attachment.Class)
	if err == nil {
		_, err = checkDiagram(ctx, surveyed, nil)
	}
	return summary, err
}

// warnOfMistakes warns of unused labels and types, of ids that are poor or slow to find,
// and of a cycle. An unused name is no error, since the data may come later.
func warnOfMistakes(ctx context.Context, db *cypher.DB, attachment Attachment, summary *graph.Summary) error {
	labels, types, err := db.NamesInUse(ctx)
	if err != nil {
		return err
	}
	hint := func(name string, known []string) string {
		if slices.Contains(known, name) {
			return ""
		}
		return suggest.Hint(suggest.Nearest(name, slices.Values(known)))
	}
	missing, err := db.MissingIndexes(ctx, attachment)
	if err != nil {
		return err
	}
	for _, label := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(attachment.Labels, attachment.KeyedLabels())))) {
		group, key, statement := summary.Labels[label], attachment.IDProperties[label], missing[label]
		switch {
		// A key with an index may come from a constraint, and so need not be a mistake.
		case group == nil && (statement != "" || slices.Contains(attachment.Labels, label)):
			trace.Warn(ctx, "no node has the label %q, apart from any in imported graphs%s", label, hint(label, labels))
		case group == nil:
		case key != "" && group.Properties[key] < group.Count:
			trace.Warn(ctx, "%d of the %d %q nodes lack the key %q, and are known by their element ids%s",
				group.Count-group.Properties[key], group.Count, label, key, hint(key, slices.Collect(maps.Keys(group.Properties))))
		}
		if group != nil && statement != "" && (key == "" || group.Properties[key] > 0) {
			trace.Warn(ctx, "no index finds a node of %q by its id; create one with: %s", label, statement)
		}
	}
	for _, edgeType := range attachment.EdgeTypes {
		if summary.Types[edgeType] == nil {
			trace.Warn(ctx, "no edge of the type %q joins two of these nodes%s", edgeType, hint(edgeType, types))
		}
	}
	warnOfIDs(ctx, attachment, summary)
	warnOfCycle(ctx, summary, true)
	return nil
}

func warnOfIDs(ctx context.Context, attachment Attachment, summary *graph.Summary) {
	if summary.Nodes == 0 && len(attachment.Labels) == 0 {
		trace.Warn(ctx, "the database holds no data to attach; if yours is in another Neo4j, start the server with --source-uri")
	}
	if attachment.IDProperty != "" && len(attachment.Labels) == 0 {
		trace.Warn(ctx, "no index can find a node by its id unless the attachment names its labels")
	}
	if len(summary.RepeatedIDs) > 0 {
		trace.Warn(ctx, "several nodes share each of the ids %s; they are known by their element ids", fault.List(summary.RepeatedIDs))
	}
	keyless := slices.DeleteFunc(slices.Sorted(maps.Keys(summary.Labels)), func(label string) bool {
		return attachment.IDProperties[label] != "" || (len(attachment.Labels) > 0 && !slices.Contains(attachment.Labels, label))
	})
	if attachment.IDProperty == "" && len(keyless) > 0 {
		trace.Warn(ctx, "no key is known for %s, so replies give element ids; requests may give captions, and id_properties sets keys",
			fault.List(keyless))
	}
}

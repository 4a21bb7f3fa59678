package cypher

import (
	"context"
	"slices"

	"collider/internal/base/lists"
	"collider/internal/base/trace"
	"collider/internal/rules/chase"
)

// itemsPerStatement bounds the parameters of one statement of a repair or an undo. It is not tuned.
const itemsPerStatement = 10000

// operation is one kind of change to nodes, or to edges.
type operation struct {
	kind   chase.Kind
	isEdge bool
}

// operations are in the order in which a repair applies them. An undo goes backwards.
var operations = []operation{
	{chase.Create, false}, {chase.Create, true}, {chase.AddLabel, false}, {chase.Fill, false}, {chase.Fill, true},
}

// element returns a pattern that binds x to a node or to an edge.
func (o operation) element() string {
	if o.isEdge {
		return "()-[x]->()"
	}
	return "(x)"
}

// LockAttached makes the transaction the only one that repairs attached data.
func (tx *Tx) LockAttached(ctx context.Context) error {
	return tx.Run(ctx, render("repair/lock_attached", nil, nil), nil)
}

// Apply writes what a chase added to an excerpt, and returns the steps that undo
// it. If another program got in first, the error is ErrChanged.
func (tx *Tx) Apply(ctx context.Context, x *Excerpt, changes []chase.Change) (steps []Step, err error) {
	for _, op := range operations {
		var template string
		var items []any
		first := len(steps)
		for _, change := range changes {
			if (operation{change.Kind, change.IsEdge}) == op {
				var item []any
				template, item = x.item(change)
				items = append(items, item)
				steps = append(steps, Step{Kind: change.Kind, IsEdge: change.IsEdge, Name: change.Name})
			}
		}
		refs, err := tx.writeItems(ctx, template, op.element(), items, first, len(changes))
		if err != nil {
			return nil, err
		}
		for i, ref := range refs {
			steps[first+i].Ref = ref
		}
		// The later operations find the new nodes by position, after the old ones.
		if op.kind == chase.Create && !op.isEdge {
			x.nodeRefs = append(x.nodeRefs, refs...)
		}
	}
	states, err := tx.readStates(ctx, x.scope, steps, false)
	for i, step := range steps {
		steps[i].Digest = states[step.key()].digest(x.scope, step)
	}
	return steps, err
}

// item returns the template that makes a change, and its item of $items.
func (x *Excerpt) item(change chase.Change) (template string, item []any) {
	at, name := change.Position, x.scope.StoredName(change.Name)
	switch {
	case change.Kind == chase.AddLabel:
		return "repair/label", []any{x.nodeRefs[at], name}
	case change.Kind == chase.Fill && change.IsEdge:
		return "repair/fill", []any{x.edgeRefs[at], name, toDriver(x.Edges[at].Properties[change.Name])}
	case change.Kind == chase.Fill:
		return "repair/fill", []any{x.nodeRefs[at], name, toDriver(x.Nodes[at].Properties[change.Name])}
	case change.IsEdge:
		edge := x.Edges[at]
		from, to := x.nodeRefs[edge.From], x.nodeRefs[edge.To]
		return "repair/create_edges", []any{from, to, x.scope.StoredName(edge.Type), storedProperties(x.scope, edge.Properties)}
	}
	node := x.Nodes[at]
	labels, properties := lists.Map(node.Labels, x.scope.StoredName), storedProperties(x.scope, node.Properties)
	if x.scope.Attachment == nil {
		labels = append(labels, "_ColliderNode")
		properties["_collider_generation"], properties["_collider_id"] = x.scope.Generation, node.ID
	}
	return "repair/create_nodes", []any{labels, properties}
}

// Revert takes back the steps of a repair.
func (tx *Tx) Revert(ctx context.Context, scope Scope, steps []Step) error {
	actions := map[chase.Kind]string{chase.Create: "DELETE x", chase.Fill: "REMOVE x[item[1]]", chase.AddLabel: "REMOVE x:$(item[1])"}
	done := 0
	for _, op := range slices.Backward(operations) {
		var items []any
		for _, step := range steps {
			if (operation{step.Kind, step.IsEdge}) == op {
				items = append(items, []any{step.Ref, scope.StoredName(step.Name)})
			}
		}
		data := map[string]string{"Element": op.element(), "Action": actions[op.kind]}
		if _, err := tx.writeItems(ctx, "repair/revert", data, items, done, len(steps)); err != nil {
			return err
		}
		done += len(items)
	}
	return nil
}

// writeItems runs a template that returns a ref for each of $items; a missing one is
// ErrChanged. It reports progress as part of total items, of which done came before.
func (tx *Tx) writeItems(ctx context.Context, template string, data any, items []any, done, total int) (refs []int64, err error) {
	for batch := range slices.Chunk(items, itemsPerStatement) {
		written, err := firstColumn[int64](ctx, tx, render(template, data, Params{"items": batch}))
		if err != nil {
			return nil, err
		}
		if len(written) != len(batch) {
			return nil, ErrChanged
		}
		refs = append(refs, written...)
		trace.Advance(ctx, int64(done+len(refs)), int64(total))
	}
	return refs, nil
}

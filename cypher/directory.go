package cypher

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"collider/internal/base/fault"
	"collider/internal/base/lists"
	"collider/internal/graph"
)

// Directory relates three names of each node of a graph: its id, its number in
// graph.Names, and its ref, the integer by which Neo4j finds it without an index.
// It holds for one version of the graph.
type Directory struct {
	Names   graph.Names
	refs    []int64
	numbers map[int64]int32
}

// ReadDirectory lists a graph's nodes. In an attached graph, a missing or
// repeated id is an error that names it.
func ReadDirectory(ctx context.Context, runner Runner, scope Scope) (*Directory, error) {
	type listed struct {
		id  string
		ref int64
	}
	var nodes []listed
	err := runner.Run(ctx, render("graph/directory", scope, Params{"generation": scope.Generation}), func(row Row) error {
		id, ok := idText(row[1])
		if !ok {
			return fault.New(fault.InvalidRequest,
				"a node has no text or integer in its id property %q; find it with MATCH (n) WHERE id(n) = %d RETURN n",
				scope.Attachment.IDProperty, row.integer(0))
		}
		nodes = append(nodes, listed{id, row.integer(0)})
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(nodes, func(a, b listed) int { return cmp.Compare(a.id, b.id) })

	names, refs := make(graph.Names, len(nodes)), make([]int64, len(nodes))
	for i, node := range nodes {
		if i > 0 && node.id == nodes[i-1].id {
			return nil, fault.New(fault.InvalidRequest, "several nodes have the id %q; ids must be unique in a graph", node.id).About(node.id)
		}
		names[i], refs[i] = node.id, node.ref
	}
	return newDirectory(names, refs), nil
}

func newDirectory(names graph.Names, refs []int64) *Directory {
	numbers := make(map[int64]int32, len(refs))
	for node, ref := range refs {
		numbers[ref] = int32(node)
	}
	return &Directory{names, refs, numbers}
}

// idText reads the value of Scope.ID.
func idText(value any) (string, bool) {
	switch id := value.(type) {
	case string:
		return graph.Normalize(id), true
	case int64:
		return strconv.FormatInt(id, 10), true
	}
	return "", false
}

// Bytes estimates the memory that the directory takes.
func (d *Directory) Bytes() int64 {
	const perNode = 56 // a string header, a ref and an entry of the map
	bytes := int64(len(d.Names)) * perNode
	for _, id := range d.Names {
		bytes += int64(len(id))
	}
	return bytes
}

func (d *Directory) refsOf(nodes []int32) []int64 {
	return lists.Map(nodes, func(node int32) int64 { return d.refs[node] })
}

// number returns the number of the node with this ref. A node that was created
// since the directory was read is ErrChanged.
func (d *Directory) number(ref any) (int32, error) {
	node, known := d.numbers[as[int64](ref)]
	if !known {
		return 0, ErrChanged
	}
	return node, nil
}

// numbersOf is number for a list of refs.
func (d *Directory) numbersOf(refs []any) (nodes []int32, err error) {
	nodes = make([]int32, len(refs))
	for i := 0; err == nil && i < len(refs); i++ {
		nodes[i], err = d.number(refs[i])
	}
	return nodes, err
}

// Refs returns the refs of the nodes with these ids. An unknown id is an error.
func (d *Directory) Refs(ids []string) ([]int64, error) {
	nodes, err := d.Names.Resolve(ids...)
	return d.refsOf(nodes), err
}

// FindNodes returns the refs of the nodes with these ids, through an index if
// there is one, and reports whether it found them all. It needs no Directory.
func FindNodes(ctx context.Context, runner Runner, scope Scope, ids []string) (refs []int64, all bool, err error) {
	ids = lists.Map(ids, graph.Normalize)
	missing := map[string]bool{}
	for _, id := range ids {
		missing[id] = true
	}
	params := Params{"generation": scope.Generation, "ids": scope.StoredIDs(ids)}
	refs = []int64{}
	err = runner.Run(ctx, render("rules/find", scope, params), func(row Row) error {
		id, _ := idText(row[1])
		delete(missing, id)
		refs = append(refs, row.integer(0))
		return nil
	})
	return refs, len(missing) == 0, err
}

package cypher

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"collider/internal/base/lists"
	"collider/internal/graph"
)

// Identity is a node's ref and its id.
type Identity struct {
	Ref int64
	ID  string
}

// Identify returns the directory of those of some nodes that still exist. Their ids are
// those that the directory of the whole graph would give, at the cost of an index seek each.
func Identify(ctx context.Context, runner Runner, scope Scope, refs []int64) (*Directory, error) {
	nodes, err := readKeys(ctx, runner, scope, scope.ID("n"), slices.Compact(slices.Sorted(slices.Values(refs))))
	if err != nil {
		return nil, err
	}
	return identifyKeyed(ctx, runner, scope, nodes)
}

// identifyKeyed is Identify for nodes whose keys have been read. It reorders them.
func identifyKeyed(ctx context.Context, runner Runner, scope Scope, nodes []keyed) (*Directory, error) {
	holders, repeated := make(map[string]int64, len(nodes)), map[string]bool{}
	for _, node := range nodes {
		holders[node.key] = node.ref
	}
	if seeks := keySeeks(scope, lists.Map(nodes, func(n keyed) string { return n.key })); scope.Attachment != nil && len(seeks) > 0 {
		err := Finder{runner, scope}.seek(ctx, nil, seeks, false, func(other Candidate) {
			if holder, wanted := holders[other.Key]; wanted && holder != other.Ref {
				repeated[other.Key] = true
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return nameNodes(ctx, runner, scope, nodes, repeated)
}

// ElementIDs returns the element ids of those of some nodes that still exist, by their refs.
func ElementIDs(ctx context.Context, runner Runner, scope Scope, refs []int64) (map[int64]string, error) {
	nodes, err := readKeys(ctx, runner, scope, "elementId(n)", refs)
	ids := make(map[int64]string, len(nodes))
	for _, node := range nodes {
		ids[node.ref] = node.key
	}
	return ids, err
}

// Candidate is a node that a name in a request may stand for. Its texts are normalized.
type Candidate struct {
	Ref int64
	// Key is empty for a node that lacks the IDProperty of its attachment.
	Key, ElementID, Caption string
}

// Finder finds the nodes of a graph by their names, with no Directory. Its methods pass
// on at least the nodes that they say, and may add others.
type Finder struct {
	Runner Runner
	Scope  Scope
}

// ByID finds the nodes with these keys or element ids, through indexes if there are any.
func (f Finder) ByID(ctx context.Context, ids []string, each func(Candidate)) error {
	return f.seek(ctx, ids, keySeeks(f.Scope, ids), false, each)
}

// ByValue finds the nodes of an attached graph that have one of the texts in one of
// these properties of a label, through indexes if there are any.
func (f Finder) ByValue(ctx context.Context, properties map[string][]string, texts []string, each func(Candidate)) error {
	var seeks []seek
	for label, names := range properties {
		for _, name := range names {
			seeks = append(seeks, labelSeek(label, name, texts))
		}
	}
	slices.SortFunc(seeks, func(a, b seek) int { return strings.Compare(a.match, b.match) })
	return f.seek(ctx, nil, seeks, true, each)
}

// ByScan finds the nodes that have one of the texts as their key or in any property. Neo4j looks at every node.
func (f Finder) ByScan(ctx context.Context, texts []string, each func(Candidate)) error {
	return f.run(ctx, render("identify/scan", f.Scope, Params{"generation": f.Scope.Generation, "texts": texts}), each)
}

// seek asks for the nodes that have one of some texts in a property.
type seek struct {
	// match is a MATCH … WHERE that ends with the property.
	match string
	texts []string
}

func labelSeek(label, property string, texts []string) seek {
	return seek{"MATCH (n:" + Quote(label) + ") WHERE n." + Quote(property), texts}
}

// keySeeks returns the seeks that find the nodes with these keys.
func keySeeks(scope Scope, keys []string) (seeks []seek) {
	if !scope.KeyedByLabel() {
		return []seek{{scope.Nodes("n") + " AND " + scope.ID("n"), keys}}
	}
	for _, label := range scope.Attachment.KeyedLabels() {
		var values []string
		prefix := graph.Normalize(label) + ":"
		for _, key := range keys {
			if value, found := strings.CutPrefix(key, prefix); found {
				values = append(values, value)
			}
		}
		if len(values) > 0 {
			seeks = append(seeks, labelSeek(label, scope.Attachment.IDProperties[label], values))
		}
	}
	return seeks
}

func (f Finder) seek(ctx context.Context, elementIDs []string, seeks []seek, withCaptions bool, each func(Candidate)) error {
	params := Params{"generation": f.Scope.Generation, "elementIds": append([]string{}, elementIDs...)}
	for i, s := range seeks {
		params[fmt.Sprint("values", i)] = f.Scope.StoredIDs(withDecomposed(s.texts))
	}
	data := map[string]any{"Scope": f.Scope, "Seeks": lists.Map(seeks, func(s seek) string { return s.match }), "Captions": withCaptions}
	return f.run(ctx, render("identify/seek", data, params), each)
}

// withDecomposed adds the Unicode NFD form of each text that has one, since another program may have stored that.
func withDecomposed(texts []string) []string {
	forms := slices.Clip(texts)
	for _, text := range texts {
		if !norm.NFD.IsNormalString(text) {
			forms = append(forms, norm.NFD.String(text))
		}
	}
	return forms
}

func (f Finder) run(ctx context.Context, statement Statement, each func(Candidate)) error {
	return f.Runner.Run(ctx, statement, func(row Row) error {
		key, _ := idText(row[1])
		each(Candidate{row.integer(0), key, row.text(2), graph.Normalize(graph.Caption(key, as[map[string]any](row[3])))})
		return nil
	})
}

// FindNodes returns the refs of the nodes with these keys, through an index if
// there is one, and reports whether it found them all. It needs no Directory.
func FindNodes(ctx context.Context, runner Runner, scope Scope, ids []string) (refs []int64, all bool, err error) {
	ids = lists.Map(ids, graph.Normalize)
	found := map[string]bool{}
	for _, id := range ids {
		found[id] = false
	}
	refs = []int64{}
	err = Finder{runner, scope}.seek(ctx, nil, keySeeks(scope, ids), false, func(node Candidate) {
		if _, wanted := found[node.Key]; wanted {
			found[node.Key], refs = true, append(refs, node.Ref)
		}
	})
	return refs, !slices.ContainsFunc(ids, func(id string) bool { return !found[id] }), err
}

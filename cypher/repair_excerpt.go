package cypher

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/graph"
	"collider/internal/rules"
)

// Excerpt is as much of a graph as some rules can see, in memory: its nodes in
// the order of their ids, and its edges in that of their ends.
type Excerpt struct {
	graph.Graph
	scope              Scope
	nodeRefs, edgeRefs []int64
}

type excerptNode struct {
	graph.Node
	ref   int64
	edges []any
}

// ReadExcerpt reads the nodes and edges that have a label or a type of the
// vocabulary, with only its properties. It refuses more than limit of them.
func ReadExcerpt(ctx context.Context, runner Runner, scope Scope, seen rules.Vocabulary, limit int) (*Excerpt, error) {
	var nodes []excerptNode
	elements := 0
	err := runner.Run(ctx, excerptStatement(scope, seen), func(row Row) error {
		id, ok := idText(row[1])
		if !ok {
			return ErrNoID
		}
		node := excerptNode{Node: graph.Node{ID: id, Properties: named(seen.Properties, row.list(3))}, ref: row.integer(0)}
		for _, stored := range row.list(2) {
			if label, ok := scope.UserName(as[string](stored)); ok {
				node.Labels = append(node.Labels, label)
			}
		}
		if len(row) > 4 {
			node.edges = row.list(4)
		}
		if nodes, elements = append(nodes, node), elements+1+len(node.edges); elements > limit {
			return fault.Limit("--max-repair-elements", "the rules can see more than %d nodes and edges, which a repair holds in memory; "+
				"give each node of a pattern a label and each edge a type, or repair with fewer rules at once", limit)
		}
		trace.Advance(ctx, int64(elements), 0)
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(nodes, func(a, b excerptNode) int { return cmp.Compare(a.ID, b.ID) })
	x := &Excerpt{scope: scope}
	positions := make(map[int64]int32, len(nodes))
	for i, node := range nodes {
		positions[node.ref], x.Nodes, x.nodeRefs = int32(i), append(x.Nodes, node.Node), append(x.nodeRefs, node.ref)
	}
	for i := range nodes {
		x.addEdges(int32(i), listOf[[]any](nodes[i].edges), positions, seen.Properties)
		nodes[i].edges = nil
	}
	return x, nil
}

func excerptStatement(scope Scope, seen rules.Vocabulary) Statement {
	nodes := "MATCH (n" + scope.AnyOf(seen.Labels) + ") WHERE " + scope.Owns("n")
	if seen.AnyNode {
		nodes = scope.Nodes("n")
	}
	types := slices.Clone(seen.Types)
	if attachment := scope.Attachment; seen.AnyEdge {
		types = nil
	} else if attachment != nil && len(attachment.EdgeTypes) > 0 {
		types = slices.DeleteFunc(types, func(name string) bool { return !slices.Contains(attachment.EdgeTypes, name) })
	}
	values := func(v string) string {
		texts := make([]string, len(seen.Properties))
		for i, name := range seen.Properties {
			texts[i] = v + "." + scope.Name(name)
		}
		return strings.Join(texts, ", ")
	}
	return render("repair/excerpt", map[string]any{
		"Scope": scope, "Nodes": nodes, "HasEdges": seen.AnyEdge || len(types) > 0, "Types": scope.Types(types...),
		"NodeValues": values("n"), "EdgeValues": values("e"),
	}, Params{"generation": scope.Generation})
}

// addEdges keeps the edges whose ends were read: no variable can have another node.
func (x *Excerpt) addEdges(from int32, rows [][]any, positions map[int64]int32, properties []string) {
	slices.SortFunc(rows, func(a, b []any) int {
		return cmp.Or(cmp.Compare(positions[Row(a).integer(1)], positions[Row(b).integer(1)]), cmp.Compare(Row(a).integer(0), Row(b).integer(0)))
	})
	for _, item := range rows {
		row := Row(item)
		if to, read := positions[row.integer(1)]; read {
			edgeType, _ := x.scope.UserName(row.text(2))
			x.Edges = append(x.Edges, graph.Edge{From: from, To: to, Type: edgeType, Properties: named(properties, row.list(3))})
			x.edgeRefs = append(x.edgeRefs, row.integer(0))
		}
	}
}

func named(names []string, values []any) (properties graph.Properties) {
	for i, value := range values {
		if value == nil {
			continue
		}
		if properties == nil {
			properties = graph.Properties{}
		}
		properties[names[i]] = fromDriver(value)
	}
	return properties
}

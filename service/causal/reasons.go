package causal

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"collider/internal/base/fault"
	"collider/internal/base/lists"
	"collider/internal/causal"
	"collider/internal/graph"
)

// namesInASentence is the most nodes that a reason names in one list or path, so that
// it stays readable. The other fields of an OpenPath always have the whole path.
const namesInASentence = 12

// OpenPath is a path that a conditioning set leaves open.
type OpenPath struct {
	Nodes     []string       `json:"nodes" doc:"The nodes in order. None comes twice."`
	Edges     []string       `json:"edges" enum:"->,<-,<->,--,o->,<-o,o-o" doc:"The edge from each node to the next."`
	Colliders []OpenCollider `json:"colliders" doc:"The nodes that both their edges point into."`
	Text      string         `json:"text" doc:"The path in one line." example:"a <- b -> c"`
	Reason    string         `json:"reason" doc:"Why it is open."`
}

// OpenCollider is a collider on an open path.
type OpenCollider struct {
	Node     string `json:"node"`
	OpenedBy string `json:"opened_by" doc:"The conditioned node that opens it: itself, or its nearest such descendant."`
}

// describe puts a path in ids, and says why it is open. It returns nil for nil.
func (d *loadedDAG) describe(path *causal.Path) *OpenPath {
	if path == nil {
		return nil
	}
	described := &OpenPath{Nodes: d.names.Of(path.Nodes), Edges: lists.Map(path.Edges, graph.EdgeMark.String), Colliders: []OpenCollider{}}
	described.Text = pathText(described.Nodes, described.Edges)

	var reasons []string
	if nonColliders := path.NonColliders(); len(nonColliders) > 0 {
		reasons = append(reasons, d.clause(nonColliders, "not conditioned on"))
	}
	if slices.Contains(path.Edges, graph.Bidirected) {
		reasons = append(reasons, "<-> is a hidden common cause, which cannot be conditioned on")
	}
	for i, collider := range path.Colliders {
		node, opener := d.names[collider.Node], d.names[collider.OpenedBy]
		described.Colliders = append(described.Colliders, OpenCollider{node, opener})
		switch {
		case i == namesInASentence:
			reasons = append(reasons, english.Plural(len(path.Colliders)-i, "more collider is", "more colliders are")+" opened likewise")
		case i > namesInASentence:
			// The case above has counted this collider.
		case node == opener:
			reasons = append(reasons, fmt.Sprintf("the collider %s is conditioned on", node))
		default:
			reasons = append(reasons, fmt.Sprintf("the collider %s is opened by its descendant %s", node, opener))
		}
	}
	described.Reason = cmp.Or(strings.Join(reasons, "; "), "it is a single edge, which nothing can block")
	return described
}

// pathText writes a path as "a <- b -> c".
func pathText(nodes, edges []string) string {
	words := []string{nodes[0]}
	for i, edge := range edges {
		words = append(words, edge, nodes[i+1])
	}
	return strings.Join(words, " ")
}

// abridged returns the path's text, without the middle if it is long.
func (p *OpenPath) abridged() string {
	if len(p.Nodes) <= namesInASentence {
		return p.Text
	}
	head, tail := namesInASentence/2, len(p.Nodes)-namesInASentence/2
	return pathText(p.Nodes[:head], p.Edges[:head-1]) + " … " + pathText(p.Nodes[tail:], p.Edges[tail:])
}

// series writes "a", "a and b" or "a, b and 3 more".
func (d *loadedDAG) series(nodes []int32) string {
	words := d.names.Of(nodes[:min(len(nodes), namesInASentence)])
	if more := len(nodes) - len(words); more > 0 {
		words = append(words, fmt.Sprintf("%d more", more))
	}
	return english.WordSeries(words, "and")
}

// set writes "{a, b}" or "{a, b and 3 more}".
func (d *loadedDAG) set(nodes []int32) string {
	return "{" + fault.Series(len(nodes), func(i int) string { return d.names[nodes[i]] }) + "}"
}

// clause writes "a is latent" or "a and b are latent".
func (d *loadedDAG) clause(nodes []int32, predicate string) string {
	return d.series(nodes) + " " + english.PluralWord(len(nodes), "is", "are") + " " + predicate
}

// whyNoSet says why no set exists, and returns the path at fault if there is one.
func (d *loadedDAG) whyNoSet(obstacle *causal.Obstacle, effect causal.Effect) (string, *OpenPath) {
	path := d.describe(obstacle.Path)
	unusable := d.whyUnusable(obstacle, effect)
	switch {
	case obstacle.Edge != nil:
		return d.whyUnamenable(*obstacle.Edge), nil
	case path == nil && len(obstacle.Selected) > 0:
		return d.clause(obstacle.Selected, "marked as selected") + ", and the sample may not be selected on the exposure or the outcome", nil
	case path == nil:
		return "every set would hold a node that it may not: " + unusable, nil
	case len(obstacle.Selected) > 0:
		selected := d.series(obstacle.Selected)
		return fmt.Sprintf("the sample is selected on %s, which the path %s connects to the outcome", selected, path.abridged()), path
	case len(path.Colliders) == 0:
		return fmt.Sprintf("nothing can block the path %s: %s", path.abridged(), cmp.Or(unusable, "no node lies between its ends")), path
	case unusable == "":
		return fmt.Sprintf("the path %s stays open: %s", path.abridged(), d.whyOpened(obstacle.Path)), path
	}
	return fmt.Sprintf("the path %s stays open: %s; %s", path.abridged(), unusable, d.whyOpened(obstacle.Path)), path
}

func (d *loadedDAG) whyUnamenable(edge causal.Edge) string {
	doubt := "may point either way"
	switch edge.Mark {
	case graph.Arrow:
		doubt = "is not visible: a hidden common cause may lie beside it"
	case graph.CircleArrow:
		doubt = "may be a hidden common cause instead"
	}
	return fmt.Sprintf("the %s is not amenable, as a causal path may begin with the edge %s, which %s", d.class, edge.Text(d.names), doubt)
}

// unamenableEdge returns the edge of an obstacle, or nil.
func (d *loadedDAG) unamenableEdge(obstacle *causal.Obstacle) *Edge {
	if obstacle.Edge == nil {
		return nil
	}
	return new(d.nameEdge(*obstacle.Edge))
}

// whyOpened says why the colliders on an obstacle's path cannot block it. Each is an
// ancestor of X or Y, or of a node that every set must hold.
func (d *loadedDAG) whyOpened(path *causal.Path) string {
	colliders := make([]int32, len(path.Colliders))
	for i, collider := range path.Colliders {
		colliders[i] = collider.Node
	}
	return fmt.Sprintf("the %s %s must be opened, for a forced node or to block another path",
		english.PluralWord(len(colliders), "collider", ""), d.series(colliders))
}

// whyUnusable says why a set may not hold the obstacle's nodes. It is empty if there are none.
func (d *loadedDAG) whyUnusable(obstacle *causal.Obstacle, effect causal.Effect) string {
	forbidden := "on or below a causal path from the exposure to the outcome"
	if effect == causal.Direct {
		forbidden = "affected by the outcome"
	} else if d.class == graph.PDAG || d.class == graph.PAG {
		forbidden = "possibly " + forbidden
	}
	var reasons []string
	add := func(nodes []int32, predicate string) {
		if len(nodes) > 0 {
			reasons = append(reasons, d.clause(nodes, predicate))
		}
	}
	add(obstacle.Latent, "latent")
	add(obstacle.Forbidden, forbidden)
	add(obstacle.Excluded, "excluded")
	return strings.Join(reasons, "; ")
}

package causal

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"collider/internal/causal"
)

// namesInASentence is the most nodes that a reason lists, and the most that it
// spells of a path. The path itself is never cut.
const namesInASentence = 12

// OpenPath is a path that a conditioning set leaves open.
type OpenPath struct {
	Nodes     []string       `json:"nodes" doc:"The nodes in order. None comes twice."`
	Edges     []string       `json:"edges" enum:"->,<-,<->" doc:"The edge from each node to the next."`
	Colliders []OpenCollider `json:"colliders" doc:"The nodes that both their edges point into."`
	Text      string         `json:"text" doc:"The path in one line." example:"a <- b -> c"`
	Reason    string         `json:"reason" doc:"Why it is open."`
}

// OpenCollider is a collider on an open path.
type OpenCollider struct {
	Node     string `json:"node"`
	OpenedBy string `json:"opened_by" doc:"The conditioned node that opens it: itself, or its nearest such descendant."`
}

// describe puts a path, which may be nil, in names and words.
func (m *model) describe(path *causal.Path) *OpenPath {
	if path == nil {
		return nil
	}
	described := &OpenPath{Nodes: m.names.Of(path.Nodes), Edges: path.Edges, Colliders: []OpenCollider{}}
	described.Text = spell(described.Nodes, path.Edges)

	var reasons []string
	if passed := path.NonColliders(); len(passed) > 0 {
		reasons = append(reasons, m.are(passed, "not conditioned on"))
	}
	if slices.Contains(path.Edges, causal.Bidirected) {
		reasons = append(reasons, "<-> is a hidden common cause, which cannot be conditioned on")
	}
	for i, collider := range path.Colliders {
		node, opener := m.names[collider.Node], m.names[collider.OpenedBy]
		described.Colliders = append(described.Colliders, OpenCollider{node, opener})
		switch {
		case i == namesInASentence:
			reasons = append(reasons, fmt.Sprintf("%s opened likewise", english.Plural(len(path.Colliders)-i, "more collider is", "more colliders are")))
		case i > namesInASentence:
		case node == opener:
			reasons = append(reasons, fmt.Sprintf("the collider %s is conditioned on", node))
		default:
			reasons = append(reasons, fmt.Sprintf("the collider %s is opened by its descendant %s", node, opener))
		}
	}
	if described.Reason = strings.Join(reasons, "; "); described.Reason == "" {
		described.Reason = "it is a single edge, which nothing can block"
	}
	return described
}

func spell(nodes, edges []string) string {
	var text strings.Builder
	text.WriteString(nodes[0])
	for i, edge := range edges {
		text.WriteString(" " + edge + " " + nodes[i+1])
	}
	return text.String()
}

// brief is the path's text, less the middle of a long one.
func (p *OpenPath) brief() string {
	if len(p.Nodes) <= namesInASentence {
		return p.Text
	}
	head, tail := namesInASentence/2, len(p.Nodes)-namesInASentence/2
	return spell(p.Nodes[:head], p.Edges[:head-1]) + " … " + spell(p.Nodes[tail:], p.Edges[tail:])
}

// series spells "a", "a and b" or "a, b and 3 more".
func (m *model) series(nodes []int32) string {
	words := m.names.Of(nodes[:min(len(nodes), namesInASentence)])
	if more := len(nodes) - len(words); more > 0 {
		words = append(words, fmt.Sprintf("%d more", more))
	}
	return english.WordSeries(words, "and")
}

// are spells "a is latent" or "a and b are latent".
func (m *model) are(nodes []int32, what string) string {
	return m.series(nodes) + " " + english.PluralWord(len(nodes), "is", "are") + " " + what
}

// whyNot says why no set exists, and returns the path at fault if there is one.
func (m *model) whyNot(obstacle *causal.Obstacle, effect causal.Effect) (string, *OpenPath) {
	path, unusable := m.describe(obstacle.Path), m.unusable(obstacle, effect)
	switch {
	case path == nil && len(obstacle.Selected) > 0:
		return m.are(obstacle.Selected, "marked as selected") + ", and the sample may not be selected on the exposure or the outcome", nil
	case len(obstacle.Selected) > 0:
		return fmt.Sprintf("the sample is selected on %s, which the path %s connects to the outcome", m.series(obstacle.Selected), path.brief()), path
	case path == nil:
		return "every set would hold a node that it may not: " + unusable, nil
	case unusable == "" && len(path.Colliders) == 0:
		return fmt.Sprintf("nothing can block the path %s: no node lies between its ends", path.brief()), path
	case unusable == "":
		return fmt.Sprintf("the path %s stays open: %s", path.brief(), m.whyOpened(obstacle.Path)), path
	case len(path.Colliders) > 0:
		return fmt.Sprintf("the path %s stays open: %s; %s", path.brief(), unusable, m.whyOpened(obstacle.Path)), path
	}
	return fmt.Sprintf("nothing can block the path %s: %s", path.brief(), unusable), path
}

// whyOpened speaks of the colliders on a path that stays open although all that
// may be conditioned on is. Each is an ancestor of an end, or of a forced node.
func (m *model) whyOpened(path *causal.Path) string {
	colliders := make([]int32, len(path.Colliders))
	for i, collider := range path.Colliders {
		colliders[i] = collider.Node
	}
	return fmt.Sprintf("the %s %s must be opened, for a forced node or to block another path",
		english.PluralWord(len(colliders), "collider", ""), m.series(colliders))
}

// unusable says why a set may not hold the obstacle's nodes.
func (m *model) unusable(obstacle *causal.Obstacle, effect causal.Effect) string {
	forbidden := "on or below a causal path from the exposure to the outcome"
	if effect == causal.Direct {
		forbidden = "affected by the outcome"
	}
	var reasons []string
	for _, group := range []struct {
		nodes []int32
		what  string
	}{{obstacle.Latent, "latent"}, {obstacle.Forbidden, forbidden}, {obstacle.Excluded, "excluded"}} {
		if len(group.nodes) > 0 {
			reasons = append(reasons, m.are(group.nodes, group.what))
		}
	}
	return strings.Join(reasons, "; ")
}

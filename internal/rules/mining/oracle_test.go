package mining_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/ruletest"
)

// The oracles follow the definitions, on top of ruletest.Evaluate, and share no code with the miner.

var (
	edgeTypes  = []string{"R", "S"}
	properties = []string{"p", "q"}
	values     = []any{int64(0), int64(1)}
)

// randomGraph has loops, parallel edges and missing properties, and writes 1 also
// as 1.0. Under odd seeds the label C lies within A.
func randomGraph(seed uint64, nodes, edges int) *graph.Graph {
	random, g := rand.New(rand.NewPCG(seed, 7)), &graph.Graph{}
	labelSets := [][]string{{"A"}, {"B"}, {"A", "C"}}[:2+seed%2]
	for i := range nodes {
		node := graph.Node{ID: fmt.Sprint("n", i), Labels: labelSets[random.IntN(len(labelSets))], Properties: graph.Properties{}}
		for _, name := range properties {
			if value := []any{int64(0), int64(0), int64(1), 1.0, nil}[random.IntN(5)]; value != nil {
				node.Properties[name] = value
			}
		}
		g.Nodes = append(g.Nodes, node)
	}
	for range edges {
		from, to := random.Int32N(int32(nodes)), random.Int32N(int32(nodes))
		g.Edges = append(g.Edges, graph.Edge{From: from, To: to, Type: edgeTypes[random.IntN(4)/3]})
	}
	return g
}

func labelsOf(g *graph.Graph) (labels []string) {
	for _, node := range g.Nodes {
		labels = append(labels, node.Labels...)
	}
	slices.Sort(labels)
	return slices.Compact(labels)
}

func withNode(p rules.Pattern, label string) rules.Pattern {
	p.Nodes = append(slices.Clip(p.Nodes), rules.Node{Var: fmt.Sprint("v", len(p.Nodes)), Labels: []string{label}})
	return p
}

// shape is the same for two patterns exactly when they are isomorphic.
func shape(p rules.Pattern) string {
	var texts []string
	var permute func(order []int)
	permute = func(order []int) {
		for v := range p.Nodes {
			if !slices.Contains(order, v) {
				permute(append(slices.Clip(order), v))
			}
		}
		if len(order) < len(p.Nodes) {
			return
		}
		var edges []string
		for _, e := range p.Edges {
			edges = append(edges, fmt.Sprint(order[e.From], p.Nodes[e.From].Labels, e.Type, order[e.To], p.Nodes[e.To].Labels))
		}
		slices.Sort(edges)
		texts = append(texts, strings.Join(edges, ","))
	}
	permute(nil)
	return slices.Min(texts)
}

// allPatterns returns, by shape, each connected pattern that has an injective match.
func allPatterns(g *graph.Graph, maxEdges int) map[string]rules.Pattern {
	found, labels := map[string]rules.Pattern{}, labelsOf(g)
	var grow func(p rules.Pattern)
	try := func(p rules.Pattern, from, to int) {
		for _, edgeType := range edgeTypes {
			e := rules.Edge{From: from, To: to, Type: edgeType}
			larger := rules.Pattern{Nodes: p.Nodes, Edges: append(slices.Clip(p.Edges), e)}
			if _, seen := found[shape(larger)]; !seen && !slices.Contains(p.Edges, e) && imageSupport(g, larger, nil) > 0 {
				found[shape(larger)] = larger
				grow(larger)
			}
		}
	}
	grow = func(p rules.Pattern) {
		for v := 0; v < len(p.Nodes) && len(p.Edges) < maxEdges; v++ {
			for w := range p.Nodes {
				try(p, v, w)
			}
			for _, label := range labels {
				try(withNode(p, label), v, len(p.Nodes))
				try(withNode(p, label), len(p.Nodes), v)
			}
		}
	}
	for _, label := range labels {
		grow(withNode(rules.Pattern{}, label))
	}
	return found
}

// imageSupport is the greatest minimum-image support in any community; nil is one for all.
func imageSupport(g *graph.Graph, p rules.Pattern, community []int32) (best int) {
	if community == nil {
		community = make([]int32, len(g.Nodes))
	}
	type place struct{ community, variable int }
	images := map[place]map[int]bool{}
	for _, match := range ruletest.Evaluate(g, rules.Rule{Source: p}) {
		home := community[match.Nodes[0]]
		if len(slices.Compact(slices.Sorted(slices.Values(match.Nodes)))) < len(match.Nodes) ||
			slices.ContainsFunc(match.Nodes, func(node int) bool { return community[node] != home }) {
			continue
		}
		for v, node := range match.Nodes {
			at := place{int(home), v}
			if images[at] == nil {
				images[at] = map[int]bool{}
			}
			images[at][node] = true
		}
	}
	for at := range images {
		least := len(g.Nodes)
		for v := range p.Nodes {
			least = min(least, len(images[place{at.community, v}]))
		}
		best = max(best, least)
	}
	return best
}

// judge counts a rule's support and exceptions.
func judge(g *graph.Graph, r rules.Rule) (support, exceptions int64) {
	for _, match := range ruletest.Evaluate(g, r) {
		if match.Violated {
			exceptions++
		} else if len(r.Target.Where) == 0 || !trueOfItself(r.Source, r.Target.Where[0], match) {
			support++
		}
	}
	return support, exceptions
}

func trueOfItself(p rules.Pattern, c rules.Constraint, match ruletest.Match) bool {
	return c.Left.Property != "" && c.Left.Property == c.Right.Property &&
		match.Nodes[p.NodeIndex(c.Left.Var)] == match.Nodes[p.NodeIndex(c.Right.Var)]
}

const unknown graph.Kind = "unknown"

// chase is the smallest graph that matches a source, with a made-up value for each unknown one.
type chase struct {
	graph.Graph
	// node gives the node of each of the source's variables.
	node map[string]int
}

// implied reports whether the rules force a goal, given which labels of g come with which.
func implied(g *graph.Graph, ruleSet []rules.Rule, goal rules.Rule) bool {
	c := chase{node: map[string]int{}}
	for i, n := range goal.Source.Nodes {
		labels := slices.DeleteFunc(labelsOf(g), func(label string) bool {
			return slices.ContainsFunc(g.Nodes, func(node graph.Node) bool {
				return slices.Contains(node.Labels, n.Labels[0]) && !slices.Contains(node.Labels, label)
			})
		})
		c.node[n.Var], c.Nodes = i, append(c.Nodes, graph.Node{Labels: labels, Properties: graph.Properties{}})
	}
	for _, e := range goal.Source.Edges {
		c.Edges = append(c.Edges, graph.Edge{From: int32(e.From), To: int32(e.To), Type: e.Type})
	}
	for _, premise := range goal.Source.Where {
		if premise.Op == rules.Equal {
			c.equate(premise, c.node)
		}
	}
	for !c.meets(goal.Target.Where[0]) {
		if !slices.ContainsFunc(ruleSet, c.apply) {
			return false
		}
	}
	return true
}

func (c *chase) meets(w rules.Constraint) bool {
	if right, isVariable := c.node[w.Right.Var]; isVariable && right == c.node[w.Left.Var] && w.Left.Property == w.Right.Property {
		return true
	}
	return !w.Left.IsVariable() && w.Holds(c.value(w.Left, c.node), c.value(w.Right, c.node))
}

// apply repairs one violation of a rule, if there is any.
func (c *chase) apply(r rules.Rule) bool {
	for _, match := range ruletest.Evaluate(&c.Graph, r) {
		if match.Violated {
			bound := map[string]int{}
			for v, n := range r.Source.Nodes {
				bound[n.Var] = match.Nodes[v]
			}
			c.equate(r.Target.Where[0], bound)
			return true
		}
	}
	return false
}

func (c *chase) value(o rules.Operand, bound map[string]int) any {
	if o.Var == "" {
		return o.Value
	}
	return c.Nodes[bound[o.Var]].Properties[o.Property]
}

func (c *chase) equate(w rules.Constraint, bound map[string]int) {
	if w.Left.IsVariable() {
		c.merge(bound[w.Left.Var], bound[w.Right.Var])
		return
	}
	for _, o := range []rules.Operand{w.Left, w.Right} {
		if c.value(o, bound) == nil {
			c.Nodes[bound[o.Var]].Properties[o.Property] = graph.Tagged{Kind: unknown, Text: fmt.Sprint(bound[o.Var], o.Property)}
		}
	}
	c.unify(c.value(w.Left, bound), c.value(w.Right, bound))
}

func (c *chase) unify(kept, replaced any) {
	if tagged, _ := kept.(graph.Tagged); tagged.Kind == unknown {
		kept, replaced = replaced, kept
	}
	for _, node := range c.Nodes {
		for name, value := range node.Properties {
			if value == replaced {
				node.Properties[name] = kept
			}
		}
	}
}

func (c *chase) merge(kept, merged int) {
	if kept == merged {
		return
	}
	into, from := &c.Nodes[kept], c.Nodes[merged]
	for _, name := range slices.Sorted(maps.Keys(from.Properties)) {
		if into.Properties[name] == nil {
			into.Properties[name] = from.Properties[name]
		}
		c.unify(into.Properties[name], from.Properties[name])
	}
	into.Labels, c.Nodes[merged] = slices.Concat(into.Labels, from.Labels), graph.Node{}
	for i := range c.Edges {
		for _, end := range []*int32{&c.Edges[i].From, &c.Edges[i].To} {
			if *end == int32(merged) {
				*end = int32(kept)
			}
		}
	}
	for variable, node := range c.node {
		if node == merged {
			c.node[variable] = kept
		}
	}
}

package mining

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"collider/internal/base/trace"
	"collider/internal/base/workers"
	"collider/internal/rules"
)

// anyLabel is the far end of an edge that may lead to any node.
const anyLabel = -1

// requirement says that each node of the label near has an edge to a node of the
// label far, or from one.
type requirement struct {
	near, edgeType, far int32
	incoming            bool
}

// incidence counts the nodes that meet a requirement, and the neighbours by which they do.
type incidence struct {
	nodes, neighbours int64
	lastNode          int32
}

// findRequiredEdges finds the rules of the kind GGD, in one pass over the edges of each label.
func (m *miner) findRequiredEdges(ctx context.Context, result *Result) error {
	endPhase := trace.Phase(ctx, "dependencies")
	byLabel := make([]map[requirement]*incidence, len(m.labels))
	labelsOfSets := m.labelsOfSets()
	// A rule about an edge to any node needs all edges, and a filter on labels leaves some out.
	if len(m.Labels) == 0 {
		for set, labels := range labelsOfSets {
			labelsOfSets[set] = append(labels, anyLabel)
		}
	}
	err := workers.Each(ctx, len(m.labels), func(_ context.Context, i int) error {
		byLabel[i] = m.incidences(int32(i), labelsOfSets)
		return nil
	})
	endPhase()

	defer trace.Phase(ctx, "cover")()
	counts := map[requirement]*incidence{}
	for _, found := range byLabel {
		maps.Copy(counts, found)
	}
	var held []requirement
	for r, count := range counts {
		nodes := int64(len(m.labels[r.near].nodes))
		// By chance, with a geometric number of edges of the same mean, this share of nodes would have one.
		base := float64(count.neighbours) / float64(count.neighbours+nodes)
		significance := shareSignificance(float64(nodes), confidence(count.nodes, nodes-count.nodes), base)
		switch {
		case !m.accepts(count.nodes, nodes-count.nodes):
		case !m.Exhaustive && significance < requiredSignificance(2*len(m.types), 0):
			result.Accidents++
		default:
			held = append(held, r)
		}
	}
	for _, r := range held {
		if !slices.ContainsFunc(held, func(other requirement) bool { return m.strengthens(other, r) }) {
			result.Rules = append(result.Rules, m.requiredRule(r, counts[r].nodes))
		}
	}
	slices.SortFunc(result.Rules, func(a, b Found) int { return cmp.Compare(a.Rule.String(), b.Rule.String()) })
	return err
}

// incidences counts the requirements that nodes of one label meet.
func (m *miner) incidences(near int32, labelsOfSets [][]int32) map[requirement]*incidence {
	counts := map[requirement]*incidence{}
	meet := func(r requirement, node int32) {
		count := counts[r]
		if count == nil {
			count = &incidence{lastNode: -1}
			counts[r] = count
		}
		count.neighbours++
		if count.lastNode != node {
			count.nodes, count.lastNode = count.nodes+1, node
		}
	}
	for _, side := range []*adjacency{m.out, m.in} {
		for _, node := range m.labels[near].nodes {
			for _, run := range side.runs[side.firstRun[node]:side.firstRun[node+1]] {
				for _, n := range side.of(node, run.edgeType) {
					for _, far := range labelsOfSets[m.setOf[n.node]] {
						meet(requirement{near, run.edgeType, far, side == m.in}, node)
					}
				}
			}
		}
	}
	return counts
}

// strengthens reports whether a asks the same edge as b, of more nodes or to fewer.
func (m *miner) strengthens(a, b requirement) bool {
	return a != b && a.edgeType == b.edgeType && a.incoming == b.incoming &&
		(a.near == b.near || m.broader(a.near, b.near)) &&
		(a.far == b.far || b.far == anyLabel || a.far != anyLabel && m.broader(b.far, a.far))
}

func (m *miner) requiredRule(r requirement, support int64) Found {
	near, far := m.labels[r.near], ""
	if r.far != anyLabel {
		far = m.labels[r.far].name
	}
	variable, required := variableFor(near.name), rules.Edge{Type: m.types[r.edgeType], To: 1}
	name := words("every", variable, required.Type, far)
	if r.incoming {
		required.From, required.To, name = 1, 0, words(far, required.Type, "every", variable)
	}
	nodes := int64(len(near.nodes))
	return Found{
		Rule: rules.Rule{
			Name:   name,
			Source: rules.Pattern{Nodes: []rules.Node{nodeOf(variable, near.name)}},
			Target: rules.Pattern{Nodes: []rules.Node{{Var: variable}, nodeOf("", far)}, Edges: []rules.Edge{required}},
		},
		Rank: m.rank(float64(support)/float64(nodes), 0, 1), Support: support, Exceptions: nodes - support,
	}
}

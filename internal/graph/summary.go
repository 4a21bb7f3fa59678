package graph

import (
	"cmp"
	"maps"
	"slices"

	"collider/internal/base/fault"
)

// Summary is what is known of a graph without reading it again. Its JSON form
// is stored in Neo4j.
type Summary struct {
	Nodes int `json:"nodes"`
	Edges int `json:"edges"`
	// Class is never empty. A summary that was stored without one is of a DAG.
	Class Class `json:"class"`
	// Oriented says that the graph has a member, and that its undirected edges are stored in that member's directions.
	Oriented bool `json:"oriented,omitempty"`
	// NodeProperties counts, over all nodes, those that have each property.
	NodeProperties map[string]int    `json:"node_properties"`
	Labels         map[string]*Group `json:"labels"`
	Types          map[string]*Group `json:"types"`
	Links          []Link            `json:"links"`
	// Marks lists, sorted, the nodes that have each of the Roles.
	Marks map[string][]string `json:"marks"`
	// Cycle is a cycle of arrows with its first node repeated last, or empty.
	Cycle []string `json:"cycle"`
	// RepeatedIDs are the first of the keys that several nodes of an attached graph have.
	RepeatedIDs []string `json:"repeated_ids,omitempty"`
}

// Bytes estimates the memory that the summary takes, from a rough guess for each item.
func (s *Summary) Bytes() int64 {
	const perItem = 128
	items := 4 + 2*len(s.NodeProperties) + len(s.Labels) + len(s.Types) + len(s.Links) + len(s.Cycle)
	for _, nodes := range s.Marks {
		items += len(nodes)
	}
	return int64(items) * perItem
}

// CheckLabels returns an error with this code for the first label that no node has, or nil.
func (s *Summary) CheckLabels(code fault.Code, labels ...string) *fault.Error {
	for _, label := range labels {
		if s.Labels[label] == nil {
			return fault.New(code, "the graph has no node with the label %q", label).Suggest(label, maps.Keys(s.Labels))
		}
	}
	return nil
}

// Group counts the nodes of a label or the edges of a type, and those of them
// that have each property.
type Group struct {
	Count      int            `json:"count"`
	Properties map[string]int `json:"properties"`
}

// Link counts the edges of one type between two labels. A node with no label
// counts under "".
type Link struct {
	From  string `json:"from" doc:"The label at the start; empty for nodes with none."`
	Type  string `json:"type"`
	To    string `json:"to" doc:"The label at the end; empty for nodes with none."`
	Count int    `json:"count"`
}

// Survey is a Sink that works out a Summary, in about 12 bytes an edge.
type Survey struct {
	summary Summary
	// ids are in the order of arrival, and not sorted, so Find and Resolve do not work on them.
	ids  Names
	arcs ArcsByType

	// Edges are counted by the label sets of their ends, which takes one look-up for
	// an edge however many labels they have. Each distinct set has a number.
	labelSets  [][]string
	setNumbers map[string]int32
	setOfNode  []int32
	links      map[setLink]int
}

// setLink is a Link between two label sets, by their numbers.
type setLink struct {
	from, to int32
	edgeType string
}

// NewSurvey returns a survey of the empty graph.
func NewSurvey() *Survey {
	return &Survey{
		summary: Summary{
			Class:          DAG,
			NodeProperties: map[string]int{},
			Labels:         map[string]*Group{},
			Types:          map[string]*Group{},
			Marks:          map[string][]string{},
		},
		arcs:       ArcsByType{},
		setNumbers: map[string]int32{},
		links:      map[setLink]int{},
	}
}

// SetClass is for SendClass.
func (s *Survey) SetClass(class Class) { s.summary.Class = cmp.Or(class, DAG) }

// SoFar returns the class, the ids in the order of their arrival, and the edges by the
// positions of their ends. The caller must not change them.
func (s *Survey) SoFar() (Class, Names, ArcsByType) { return s.summary.Class, s.ids, s.arcs }

// AddNode implements Sink.
func (s *Survey) AddNode(node Node) error {
	s.summary.Nodes++
	s.ids = append(s.ids, node.ID)
	s.setOfNode = append(s.setOfNode, s.labelSetNumber(node.Labels))
	for name := range node.Properties {
		s.summary.NodeProperties[name]++
	}
	for _, label := range node.Labels {
		countInGroup(s.summary.Labels, label, node.Properties)
	}
	for _, role := range Roles {
		if node.Properties[role] == true {
			s.summary.Marks[role] = append(s.summary.Marks[role], node.ID)
		}
	}
	return nil
}

// AddEdge implements Sink.
func (s *Survey) AddEdge(edge Edge) error {
	s.summary.Edges++
	countInGroup(s.summary.Types, edge.Type, edge.Properties)
	s.links[setLink{s.setOfNode[edge.From], s.setOfNode[edge.To], edge.Type}]++
	s.arcs[edge.Type] = append(s.arcs[edge.Type], Arc{edge.From, edge.To})
	return nil
}

func countInGroup(groups map[string]*Group, name string, properties Properties) {
	group := groups[name]
	if group == nil {
		group = &Group{Properties: map[string]int{}}
		groups[name] = group
	}
	group.Count++
	for property := range properties {
		group.Properties[property]++
	}
}

// labelSetNumber returns the number of a list of labels, and gives a new list the next one.
func (s *Survey) labelSetNumber(labels []string) int32 {
	if len(labels) == 0 {
		labels = []string{""}
	}
	var key []byte
	for _, label := range labels {
		key = appendText(key, label)
	}
	number, known := s.setNumbers[string(key)]
	if !known {
		number = int32(len(s.labelSets))
		s.setNumbers[string(key)] = number
		s.labelSets = append(s.labelSets, labels)
	}
	return number
}

// Arcs returns the edges that the survey has seen, with their ends numbered as in names, which
// must have every node. It uses up the survey, and so comes after Summary.
func (s *Survey) Arcs(names Names) ArcsByType {
	numbers := make([]int32, len(s.ids))
	for position, id := range s.ids {
		numbers[position], _ = names.Find(id)
	}
	for _, arcs := range s.arcs {
		for i, arc := range arcs {
			arcs[i] = Arc{numbers[arc.From], numbers[arc.To]}
		}
		sortArcs(arcs)
	}
	return s.arcs
}

// Summary ends the survey and returns its result.
func (s *Survey) Summary() *Summary {
	summary := s.summary
	var children Adjacency
	children.Offsets, children.Targets = CompressRows(len(s.ids), func(rows *RowBuilder[int32]) {
		for _, edgeType := range slices.Sorted(maps.Keys(s.arcs)) {
			if summary.Class.MarkOf(edgeType) != Arrow {
				continue
			}
			for _, arc := range s.arcs[edgeType] {
				rows.Add(arc.From, arc.To)
			}
		}
	})
	summary.Cycle = s.ids.Of(children.Cycle())
	for _, nodes := range summary.Marks {
		slices.Sort(nodes)
	}

	counts := map[Link]int{}
	for link, n := range s.links {
		for _, from := range s.labelSets[link.from] {
			for _, to := range s.labelSets[link.to] {
				counts[Link{From: from, Type: link.edgeType, To: to}] += n
			}
		}
	}
	summary.Links = make([]Link, 0, len(counts))
	for link, n := range counts {
		link.Count = n
		summary.Links = append(summary.Links, link)
	}
	slices.SortFunc(summary.Links, func(a, b Link) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.Type, b.Type), cmp.Compare(a.To, b.To))
	})
	return &summary
}

package robustness

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"collider/internal/graph"
)

// Generate returns the paper's three transformations on seeded random data. At
// scale 1 each graph has just under 1,000 nodes, so that SimRank is exact.
func Generate(scale float64, seed uint64) []Scenario {
	var scenarios []Scenario
	for i, generate := range []func(*builder) Scenario{bibliography, courses, biomedical} {
		scenarios = append(scenarios, generate(&builder{random: rand.New(rand.NewPCG(seed, uint64(3+i))), scale: scale}))
	}
	return scenarios
}

// areasToVenues is DBLP2SIGM: the areas move from the papers to their venues.
// Venues are relevant to each other by the number of areas that they share.
func areasToVenues(name string, g *graph.Graph, areas map[int32][]int32) Scenario {
	relevant := map[string]Grades{}
	for venue, own := range areas {
		grades := Grades{}
		for other, theirs := range areas {
			for _, area := range theirs {
				if other != venue && slices.Contains(own, area) {
					grades[g.Nodes[other].ID]++
				}
			}
		}
		if len(grades) > 0 {
			relevant[g.Nodes[venue].ID] = grades
		}
	}
	return Scenario{
		Name: name, Graph: g, From: "Venue", To: "Venue", Relevant: relevant,
		Rules:   "FOR (a)<-[:IN_AREA]-(p)-[:PUBLISHED_IN]->(v) REQUIRE (v)-[:COVERS]->(a)",
		Inverse: "FOR (p)-[:PUBLISHED_IN]->(v)-[:COVERS]->(a) REQUIRE (p)-[:IN_AREA]->(a)",
		Keep:    []string{"PUBLISHED_IN", "WRITES"},
		Pattern: "^PUBLISHED_IN/IN_AREA/^IN_AREA/PUBLISHED_IN", Closest: "COVERS/^COVERS",
	}
}

func bibliography(b *builder) Scenario {
	areas, venues, papers, authors := b.nodes("Area", 12), b.nodes("Venue", 100), b.nodes("Paper", 680), b.nodes("Author", 200)
	areasOf := b.spread(papers, "PUBLISHED_IN", venues, "IN_AREA", areas)
	for _, paper := range papers {
		for _, author := range b.some(authors, 3) {
			b.link(author, "WRITES", paper)
		}
	}
	return areasToVenues("bibliography", &b.Graph, areasOf)
}

// courses is WSUC2ALCH: the subjects move from the offerings to their courses.
func courses(b *builder) Scenario {
	subjects, courses, offerings := b.nodes("Subject", 25), b.nodes("Course", 180), b.nodes("Offering", 640)
	teachers := b.nodes("Instructor", 150)
	b.spread(offerings, "OFFERS", courses, "ON_SUBJECT", subjects)
	for _, offering := range offerings {
		b.link(b.popular(teachers), "TEACHES", offering)
	}
	return Scenario{
		Name: "courses", Graph: &b.Graph, From: "Course", To: "Course",
		Rules:   "FOR (s)<-[:ON_SUBJECT]-(o)-[:OFFERS]->(c) REQUIRE (c)-[:IN_SUBJECT]->(s)",
		Inverse: "FOR (o)-[:OFFERS]->(c)-[:IN_SUBJECT]->(s) REQUIRE (o)-[:ON_SUBJECT]->(s)",
		Keep:    []string{"OFFERS", "TEACHES"},
		Pattern: "^OFFERS/ON_SUBJECT/^ON_SUBJECT/OFFERS", Closest: "IN_SUBJECT/^IN_SUBJECT",
	}
}

// biomedical is BioMedT: the indirect associations, which follow from the
// hierarchy of phenotypes, are dropped. Each disease has one drug that was made
// to target a protein in a tissue that the disease affects.
func biomedical(b *builder) Scenario {
	diseases, drugs := b.nodes("Disease", 150), b.nodes("Drug", 150)
	phenotypes, tissues, proteins := b.nodes("Phenotype", 250), b.nodes("Tissue", 140), b.nodes("Protein", 300)
	children, affects, expressed := map[int32][]int32{}, map[int32][]int32{}, map[int32][]int32{}
	for i, phenotype := range phenotypes {
		affects[phenotype] = b.some(tissues, 2)
		b.link(phenotype, "AFFECTS", affects[phenotype]...)
		for _, parent := range b.some(phenotypes[:i], 3) {
			children[parent] = append(children[parent], phenotype)
			b.link(parent, "PARENT_OF", phenotype)
			b.link(phenotype, "MAY_AFFECT", affects[parent]...)
		}
	}
	for i, protein := range proteins {
		for _, tissue := range append(b.some(tissues, 1), tissues[i%len(tissues)]) {
			expressed[tissue] = append(expressed[tissue], protein)
			b.link(protein, "EXPRESSED_IN", tissue)
		}
	}
	relevant := map[string]Grades{}
	for i, disease := range diseases {
		shown := b.some(phenotypes, 4)
		for _, phenotype := range shown {
			b.link(disease, "SHOWS", phenotype)
			b.link(disease, "MAY_SHOW", children[phenotype]...)
		}
		b.link(drugs[i], "TARGETS", b.popular(expressed[affects[shown[0]][0]]), b.popular(proteins))
		relevant[b.Nodes[disease].ID] = Grades{b.Nodes[drugs[i]].ID: 1}
	}
	return Scenario{
		Name: "biomedical", Graph: &b.Graph, From: "Disease", To: "Drug", Relevant: relevant,
		Inverse: `FOR (d)-[:SHOWS]->(p)-[:PARENT_OF]->(c) REQUIRE (d)-[:MAY_SHOW]->(c);
			FOR (t)<-[:AFFECTS]-(p)-[:PARENT_OF]->(c) REQUIRE (c)-[:MAY_AFFECT]->(t)`,
		Keep:    []string{"AFFECTS", "EXPRESSED_IN", "PARENT_OF", "SHOWS", "TARGETS"},
		Pattern: "(SHOWS|MAY_SHOW)/(AFFECTS|MAY_AFFECT)/^EXPRESSED_IN/^TARGETS",
		Closest: "(SHOWS|SHOWS/PARENT_OF)/(AFFECTS|^PARENT_OF/AFFECTS)/^EXPRESSED_IN/^TARGETS",
	}
}

// builder makes a random graph with no parallel edges.
type builder struct {
	graph.Graph
	random *rand.Rand
	scale  float64
	linked map[link]bool
}

type link struct {
	from, to int32
	edgeType string
}

func (b *builder) nodes(label string, count int) []int32 {
	numbers := make([]int32, max(int(float64(count)*b.scale), 3))
	// Ties go by id, so ids must not tell which nodes are popular.
	for i, serial := range b.random.Perm(len(numbers)) {
		numbers[i] = int32(len(b.Nodes))
		b.Nodes = append(b.Nodes, graph.Node{ID: fmt.Sprint(strings.ToLower(label), serial), Labels: []string{label}})
	}
	return numbers
}

func (b *builder) link(from int32, edgeType string, targets ...int32) {
	if b.linked == nil {
		b.linked = map[link]bool{}
	}
	for _, to := range targets {
		if key := (link{from, to, edgeType}); !b.linked[key] {
			b.linked[key] = true
			b.Edges = append(b.Edges, graph.Edge{From: from, To: to, Type: edgeType})
		}
	}
}

// popular draws a node, the earlier ones more often.
func (b *builder) popular(nodes []int32) int32 {
	return nodes[b.random.IntN(1+b.random.IntN(len(nodes)))]
}

// some draws from 1 to most different nodes, if there are any.
func (b *builder) some(nodes []int32, most int) (drawn []int32) {
	for range min(1+b.random.IntN(most), len(nodes)) {
		if node := b.popular(nodes); !slices.Contains(drawn, node) {
			drawn = append(drawn, node)
		}
	}
	return drawn
}

// spread puts each member in a group, and each group has at least one. It draws
// topics for each group, links its members to them, and returns them.
func (b *builder) spread(members []int32, memberType string, groups []int32, topicType string, topics []int32) map[int32][]int32 {
	topicsOf := map[int32][]int32{}
	for i, member := range members {
		group := b.popular(groups)
		if i < len(groups) {
			group = groups[i]
			topicsOf[group] = b.some(topics, 3)
		}
		b.link(member, memberType, group)
		b.link(member, topicType, topicsOf[group]...)
	}
	return topicsOf
}

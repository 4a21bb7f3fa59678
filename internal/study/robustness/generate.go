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
		// Streams 1 and 2 of the seed are those of Queries and loseEdges.
		b := &builder{random: rand.New(rand.NewPCG(seed, uint64(3+i))), scale: scale, linked: map[link]bool{}}
		scenarios = append(scenarios, generate(b))
	}
	return scenarios
}

// areasToVenues is the paper's DBLP2SIGM: the areas move from the papers to their venues.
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
	areasOf := b.assignGroups(papers, "PUBLISHED_IN", venues, "IN_AREA", areas)
	for _, paper := range papers {
		for _, author := range b.drawUpTo(authors, 3) {
			b.link(author, "WRITES", paper)
		}
	}
	return areasToVenues("bibliography", &b.Graph, areasOf)
}

// courses is the paper's WSUC2ALCH: the subjects move from the offerings to their courses.
func courses(b *builder) Scenario {
	subjects, courses, offerings := b.nodes("Subject", 25), b.nodes("Course", 180), b.nodes("Offering", 640)
	teachers := b.nodes("Instructor", 150)
	b.assignGroups(offerings, "OFFERS", courses, "ON_SUBJECT", subjects)
	for _, offering := range offerings {
		b.link(b.draw(teachers), "TEACHES", offering)
	}
	return Scenario{
		Name: "courses", Graph: &b.Graph, From: "Course", To: "Course",
		Rules:   "FOR (s)<-[:ON_SUBJECT]-(o)-[:OFFERS]->(c) REQUIRE (c)-[:IN_SUBJECT]->(s)",
		Inverse: "FOR (o)-[:OFFERS]->(c)-[:IN_SUBJECT]->(s) REQUIRE (o)-[:ON_SUBJECT]->(s)",
		Keep:    []string{"OFFERS", "TEACHES"},
		Pattern: "^OFFERS/ON_SUBJECT/^ON_SUBJECT/OFFERS", Closest: "IN_SUBJECT/^IN_SUBJECT",
	}
}

// biomedical is the paper's BioMedT: the indirect associations, which follow from the
// hierarchy of phenotypes, are dropped. Each disease has one drug that was made
// to target a protein in a tissue that the disease affects.
func biomedical(b *builder) Scenario {
	diseases, drugs := b.nodes("Disease", 150), b.nodes("Drug", 150)
	phenotypes, tissues, proteins := b.nodes("Phenotype", 250), b.nodes("Tissue", 140), b.nodes("Protein", 300)
	children, affects, expressed := map[int32][]int32{}, map[int32][]int32{}, map[int32][]int32{}
	for i, phenotype := range phenotypes {
		affects[phenotype] = b.drawUpTo(tissues, 2)
		b.link(phenotype, "AFFECTS", affects[phenotype]...)
		for _, parent := range b.drawUpTo(phenotypes[:i], 3) {
			children[parent] = append(children[parent], phenotype)
			b.link(parent, "PARENT_OF", phenotype)
			b.link(phenotype, "MAY_AFFECT", affects[parent]...)
		}
	}
	for i, protein := range proteins {
		for _, tissue := range append(b.drawUpTo(tissues, 1), tissues[i%len(tissues)]) {
			expressed[tissue] = append(expressed[tissue], protein)
			b.link(protein, "EXPRESSED_IN", tissue)
		}
	}
	relevant := map[string]Grades{}
	for i, disease := range diseases {
		shown := b.drawUpTo(phenotypes, 4)
		for _, phenotype := range shown {
			b.link(disease, "SHOWS", phenotype)
			b.link(disease, "MAY_SHOW", children[phenotype]...)
		}
		b.link(drugs[i], "TARGETS", b.draw(expressed[affects[shown[0]][0]]), b.draw(proteins))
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

// nodes adds count nodes, times the scale, and returns their numbers.
func (b *builder) nodes(label string, count int) []int32 {
	numbers := make([]int32, max(int(float64(count)*b.scale), 3))
	// Ids are shuffled because rankings break ties by id, which must not favour popular nodes.
	for i, serial := range b.random.Perm(len(numbers)) {
		numbers[i] = int32(len(b.Nodes))
		b.Nodes = append(b.Nodes, graph.Node{ID: fmt.Sprint(strings.ToLower(label), serial), Labels: []string{label}})
	}
	return numbers
}

func (b *builder) link(from int32, edgeType string, targets ...int32) {
	for _, to := range targets {
		if key := (link{from, to, edgeType}); !b.linked[key] {
			b.linked[key] = true
			b.Edges = append(b.Edges, graph.Edge{From: from, To: to, Type: edgeType})
		}
	}
}

// draw picks a random node. The earlier ones are likelier, which skews the degrees.
func (b *builder) draw(nodes []int32) int32 {
	return nodes[b.random.IntN(1+b.random.IntN(len(nodes)))]
}

// drawUpTo draws from 1 to most different nodes, if there are any.
func (b *builder) drawUpTo(nodes []int32, most int) (drawn []int32) {
	for range min(1+b.random.IntN(most), len(nodes)) {
		if node := b.draw(nodes); !slices.Contains(drawn, node) {
			drawn = append(drawn, node)
		}
	}
	return drawn
}

// assignGroups links each member to one group, and leaves no group empty. It draws
// topics for each group and links the group's members to them, as papers are linked
// to the areas of their venue. It returns the topics of each group.
func (b *builder) assignGroups(members []int32, toGroup string, groups []int32, toTopic string, topics []int32) map[int32][]int32 {
	topicsOf := map[int32][]int32{}
	for i, member := range members {
		group := b.draw(groups)
		if i < len(groups) {
			group = groups[i]
			topicsOf[group] = b.drawUpTo(topics, 3)
		}
		b.link(member, toGroup, group)
		b.link(member, toTopic, topicsOf[group]...)
	}
	return topicsOf
}

package robustness

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"collider/internal/format"
	"collider/internal/graph"
)

// fourAreas lists the venues of the PathSim data set under their areas.
var fourAreas = []struct {
	name   string
	venues []string
}{
	{"databases", []string{"EDBT", "ICDE", "PODS", "SIGMOD Conference", "VLDB"}},
	{"data mining", []string{"ICDM", "KDD", "PAKDD", "PKDD", "SDM"}},
	{"learning", []string{"AAAI", "CVPR", "ECML", "ICML", "IJCAI"}},
	{"retrieval", []string{"CIKM", "ECIR", "SIGIR", "WSDM", "WWW"}},
}

// ReadFourArea reads the four-area part of DBLP (Sun et al., "PathSim", VLDB
// 2011) from a folder of gzipped tables with neo4j-admin's headers.
func ReadFourArea(ctx context.Context, folder string) (*graph.Graph, error) {
	var files []format.File
	for _, table := range []struct{ name, holds string }{
		{"author", "nodes:Author"}, {"paper", "nodes:Paper"}, {"venue", "nodes:Venue"}, {"term", "nodes:Term"},
		{"writes", "relationships:WRITES"}, {"published_in", "relationships:PUBLISHED_IN"}, {"has_term", "relationships:HAS_TERM"},
	} {
		files = append(files, format.FileAt(filepath.Join(folder, table.name+".csv.gz"), table.holds))
	}
	return format.Load(ctx, files...)
}

// FourArea gives the four-area graph the paper's DBLP schema: each paper gets the
// area of its venue, and loses its edges to terms.
func FourArea(g *graph.Graph) (Scenario, error) {
	areasOf := map[int32][]int32{}
	for _, area := range fourAreas {
		for _, name := range area.venues {
			venue := slices.IndexFunc(g.Nodes, func(n graph.Node) bool { return n.Properties["name"] == name && slices.Contains(n.Labels, "Venue") })
			if venue < 0 {
				return Scenario{}, fmt.Errorf("the four-area data has no venue named %s", name)
			}
			areasOf[int32(venue)] = []int32{int32(len(g.Nodes))}
		}
		g.Nodes = append(g.Nodes, graph.Node{ID: area.name, Labels: []string{"Area"}})
	}
	g.Edges = slices.DeleteFunc(g.Edges, func(edge graph.Edge) bool { return edge.Type == "HAS_TERM" })
	for _, edge := range g.Edges {
		for _, area := range areasOf[edge.To] {
			g.Edges = append(g.Edges, graph.Edge{From: edge.From, To: area, Type: "IN_AREA"})
		}
	}
	return areasToVenues("four-area", g, areasOf), nil
}

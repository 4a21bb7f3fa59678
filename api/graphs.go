package api

import (
	"context"
	"maps"
	"net/http"
	"slices"

	"github.com/danielgtaylor/huma/v2"

	"collider/internal/base/lists"
	"collider/internal/graph"
	"collider/service/catalog"
)

const tagGraphs = "Graphs"

// Graph describes one version of a graph.
type Graph struct {
	Name    string      `json:"name"`
	Kind    string      `json:"kind" enum:"imported,attached"`
	Class   graph.Class `json:"class" enum:"dag,pdag,mag,pag,undirected" doc:"What its edges mean to causal queries."`
	Version int64       `json:"version" doc:"Rises with each replacement, repair and undo."`
	Nodes   int         `json:"nodes" doc:"The number of nodes."`
	Edges   int         `json:"edges" doc:"The number of edges."`
	Acyclic bool        `json:"acyclic" doc:"Whether its arrows form no cycle, so that causal queries on a dag can use all its edges."`
}

// GraphDetail is a Graph with its schema.
type GraphDetail struct {
	Graph
	Labels         map[string]int      `json:"labels" doc:"The number of nodes with each label."`
	EdgeTypes      map[string]int      `json:"edge_types" doc:"The number of edges of each type."`
	NodeProperties map[string][]string `json:"node_properties" doc:"The names of the properties under each label."`
	EdgeProperties map[string][]string `json:"edge_properties" doc:"The names of the properties under each type."`
	Links          []graph.Link        `json:"links" doc:"Which edge types join which labels."`
	Marks          map[string][]string `json:"marks" doc:"The nodes marked exposure, outcome, adjusted, latent and selected."`
	Cycle          []string            `json:"cycle,omitempty" doc:"A cycle, if there is one."`
	RepeatedIDs    []string            `json:"repeated_ids,omitempty" doc:"The first 100 keys that several nodes of an attached graph share. Those nodes are known by their element ids."`
	Attachment     *Attachment         `json:"attachment,omitempty" doc:"What an attached graph consists of."`
}

// GraphList is the list of all graphs.
type GraphList struct {
	Graphs []Graph `json:"graphs"`
}

// StoredGraph is the reply to storing a graph.
type StoredGraph struct {
	Graph
	Format  string           `json:"format,omitempty" doc:"The format that the file was read as."`
	Columns []ImportedColumn `json:"columns,omitempty" doc:"How each column of the tables was read."`
	Report
	replaced bool
}

// ImportedColumn says how one column of a table was read.
type ImportedColumn struct {
	Table  string   `json:"table" doc:"The file, with the sheet of a workbook."`
	Name   string   `json:"name" doc:"The column's name, which is that of its property."`
	Type   string   `json:"type" doc:"The type of its values, such as string, integer, float or date."`
	ReadAs string   `json:"read_as" doc:"How it was read: where the type came from, and what was changed or taken as missing."`
	Doubts []string `json:"doubts,omitempty" doc:"The guesses that could be wrong, each with the option that settles it."`
}

func (g *StoredGraph) status() int {
	if g.replaced {
		return http.StatusOK
	}
	return http.StatusCreated
}

func (s *server) storedReplies() map[string]*huma.Response {
	return replies[*StoredGraph](s, map[int]string{http.StatusOK: "The graph was replaced.", http.StatusCreated: "The graph is new."})
}

func newGraph(info catalog.Info) Graph {
	g := Graph{
		Name: info.Name, Kind: "imported", Class: info.Class, Version: info.Version,
		Nodes: info.Nodes, Edges: info.Edges, Acyclic: len(info.Cycle) == 0,
	}
	if info.Scope.Attachment != nil {
		g.Kind = "attached"
	}
	return g
}

func newStoredGraph(stored catalog.Stored, err error) (*StoredGraph, error) {
	if err != nil {
		return nil, err
	}
	reply := &StoredGraph{Graph: newGraph(stored.Info), Format: stored.Format, replaced: stored.Replaced}
	for _, column := range stored.Columns {
		reply.Columns = append(reply.Columns, ImportedColumn(column))
	}
	return reply, nil
}

func (s *server) routeGraphs() {
	route(s, huma.Operation{
		OperationID: "list-graphs", Method: http.MethodGet, Path: "/v1/graphs", Tags: []string{tagGraphs},
		Summary:     "List the graphs",
		Description: "An attached graph is listed with the counts that it had when attached; get it to count it anew.",
	}, s.listGraphs)
	route(s, huma.Operation{
		OperationID: "get-graph", Method: http.MethodGet, Path: "/v1/graphs/{graph}", Tags: []string{tagGraphs},
		Summary: "Describe a graph",
	}, s.getGraph)
	route(s, huma.Operation{
		OperationID: "delete-graph", Method: http.MethodDelete, Path: "/v1/graphs/{graph}", Tags: []string{tagGraphs},
		Summary: "Delete a graph", Description: "The data of an attached graph stays.",
	}, func(ctx context.Context, in *graphPath) (*struct{}, error) {
		return nil, s.Catalog.Delete(ctx, in.Graph)
	})
}

func (s *server) listGraphs(ctx context.Context, _ *struct{}) (*body[GraphList], error) {
	infos, err := s.Catalog.List(ctx)
	return &body[GraphList]{GraphList{lists.Map(infos, newGraph)}}, err
}

func (s *server) getGraph(ctx context.Context, in *graphPath) (*body[GraphDetail], error) {
	info, err := s.Catalog.Get(ctx, in.Graph)
	if err != nil {
		return nil, err
	}
	detail := GraphDetail{Graph: newGraph(info), Links: info.Links, Marks: info.Marks, Cycle: info.Cycle, RepeatedIDs: info.RepeatedIDs}
	detail.Attachment = (*Attachment)(info.Scope.Attachment)
	detail.Labels, detail.NodeProperties = splitGroups(info.Labels)
	detail.EdgeTypes, detail.EdgeProperties = splitGroups(info.Types)
	return &body[GraphDetail]{detail}, nil
}

// splitGroups returns the size and the sorted property names of each label or edge type.
func splitGroups(groups map[string]*graph.Group) (counts map[string]int, properties map[string][]string) {
	counts, properties = map[string]int{}, map[string][]string{}
	for name, group := range groups {
		counts[name] = group.Count
		properties[name] = orEmpty(slices.Sorted(maps.Keys(group.Properties)))
	}
	return counts, properties
}

package api

import (
	"cmp"
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"collider/examples"
	"collider/internal/base/lists"
	"collider/internal/graph"
	"collider/service/catalog"
)

const tagExplore = "Exploring"

// These are the defaults of DrawingRequest.Size and NodesRequest.Limit.
const (
	defaultDrawnNodes = 50
	defaultFoundNodes = 10
)

// DrawingRequest says which part of a graph to draw.
type DrawingRequest struct {
	Nodes     IDs      `json:"nodes,omitempty" doc:"Nodes that are always drawn."`
	Size      int      `json:"size,omitempty" minimum:"1" doc:"A graph of no more nodes than this is drawn whole; of a larger one, the nearest neighbours are added up to this many. By default 50."`
	EdgeTypes []string `json:"edge_types,omitempty" doc:"The edge types to follow and draw; by default all."`
	Freshness
}

func (r *DrawingRequest) heavy() bool {
	// The bound is a guess at the largest drawing that is laid out quickly.
	const maxQuickNodes = 200
	return max(r.Size, len(r.Nodes)) > maxQuickNodes
}

// DrawingReply is a picture of a stored graph.
type DrawingReply struct {
	SVG       string   `json:"svg" doc:"The picture. A node is a g.node with data-id, and an edge a g.edge with data-from, data-to, data-type and data-mark."`
	Nodes     []string `json:"nodes" doc:"The nodes that were drawn, with all the edges among them."`
	Truncated bool     `json:"truncated" doc:"Whether the graph has more nodes."`
	Report
}

// PreviewRequest holds a graph that is not stored.
type PreviewRequest struct {
	Content string `json:"content" doc:"The text of a file, in any format that imports."`
}

// PreviewReply is what importing a file would give, and its picture.
type PreviewReply struct {
	SVG     string      `json:"svg" doc:"The picture, as from drawing."`
	Format  string      `json:"format" doc:"The format that the text was read as."`
	Class   graph.Class `json:"class" enum:"dag,pdag,mag,pag,undirected"`
	Nodes   int         `json:"nodes" doc:"The number of nodes."`
	Edges   int         `json:"edges" doc:"The number of edges."`
	Acyclic bool        `json:"acyclic"`
	Report
}

// NodesRequest asks for nodes by name or by id.
type NodesRequest struct {
	Search string `json:"search,omitempty" maxLength:"1000" doc:"Words that must all occur in a node's name or id. Case and accents do not matter."`
	IDs    IDs    `json:"ids,omitempty" doc:"Look only at these nodes."`
	Limit  int    `json:"limit,omitempty" minimum:"1" doc:"The most nodes to return; by default 10, or all of ids."`
	Freshness
}

// NodesReply is the nodes that were found.
type NodesReply struct {
	Nodes     []NamedNode `json:"nodes" doc:"The best matches first; without search, by id."`
	Truncated bool        `json:"truncated" doc:"Whether there are more."`
	Report
}

// ExampleList is the examples that come with Collider.
type ExampleList struct {
	Examples []examples.Example `json:"examples"`
}

func (s *server) routeExplore() {
	analyze(s, analysis{
		name: "nodes", tag: tagExplore, summary: "Find nodes by name, or get them by id",
		example: `{"search": "road"}`,
	}, s.findNodes)
	analyze(s, analysis{
		name: "drawing", tag: tagExplore, summary: "Draw a graph, or the part around some nodes",
		example: `{"nodes": ["rain"], "size": 4}`,
	}, s.drawGraph)
	route(s, huma.Operation{
		OperationID: "preview", Method: http.MethodPost, Path: "/v1/preview", Tags: []string{tagExplore},
		Summary:     "Read and draw a file without storing it",
		RequestBody: jsonExample(`{"content": "dag { rain -> traffic -> late <- alarm }"}`),
		Responses:   replies[*PreviewReply](s, map[int]string{http.StatusOK: "The picture."}),
	}, s.preview)
	route(s, huma.Operation{
		OperationID: "list-examples", Method: http.MethodGet, Path: "/v1/examples", Tags: []string{tagExplore},
		Summary: "List the examples, each with its file and a question",
	}, func(context.Context, *struct{}) (*body[ExampleList], error) {
		list, err := examples.List()
		return &body[ExampleList]{ExampleList{list}}, err
	})
}

func (s *server) findNodes(ctx context.Context, graph string, request *NodesRequest) (*NodesReply, error) {
	search := catalog.Search{Text: request.Search, IDs: request.IDs, Limit: cmp.Or(request.Limit, len(request.IDs), defaultFoundNodes)}
	found, err := s.Catalog.Search(ctx, graph, search)
	return &NodesReply{Nodes: lists.Map(found.Nodes, newNamedNode), Truncated: found.Truncated}, err
}

func (s *server) drawGraph(ctx context.Context, graph string, request *DrawingRequest) (*DrawingReply, error) {
	focus := catalog.Focus{Nodes: request.Nodes, Size: cmp.Or(request.Size, defaultDrawnNodes), EdgeTypes: request.EdgeTypes}
	picture, err := s.Catalog.Draw(ctx, graph, focus)
	return &DrawingReply{SVG: picture.SVG, Nodes: orEmpty(picture.Nodes), Truncated: picture.Truncated}, err
}

func (s *server) preview(ctx context.Context, in *body[PreviewRequest]) (*taskOutput, error) {
	return s.perform(ctx, task{kind: "preview"}, func(ctx context.Context) (reply, error) {
		sketch, err := s.Catalog.Sketch(ctx, in.Body.Content)
		if err != nil {
			return nil, err
		}
		return &PreviewReply{
			SVG: sketch.SVG, Format: sketch.Format, Class: sketch.Class, Nodes: sketch.Nodes, Edges: sketch.Edges, Acyclic: len(sketch.Cycle) == 0,
		}, nil
	})
}

package api

import (
	"context"
	"errors"
	"io"
	"net/http"
	"os"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humachi"

	"collider/cypher"
	"collider/internal/fault"
	"collider/internal/format"
)

type importInput struct {
	Graph       string `path:"graph" doc:"The graph's name." example:"example"`
	Format      string `query:"format" doc:"Overrides the format that the content suggests."`
	Header      string `query:"header" enum:"true,false" doc:"Whether the first row of a two-column edge list is a header."`
	Orientation string `query:"orientation" enum:"row,column" doc:"Whether a matrix's edges start at its rows or its columns."`
	Filename    string `query:"filename" doc:"What errors call the file."`

	request *http.Request
}

// Resolve keeps the request, whose body Huma would otherwise buffer.
func (in *importInput) Resolve(ctx huma.Context) []error {
	in.request, _ = humachi.Unwrap(ctx)
	return nil
}

type exportInput struct {
	Graph  string `path:"graph" doc:"The graph's name." example:"example"`
	Format string `query:"format" default:"json" doc:"The format of the file."`
}

// AttachRequest names data that is in Neo4j already.
type AttachRequest struct {
	Labels     []string `json:"labels" minItems:"1" doc:"A node with any of these labels belongs to the graph."`
	EdgeTypes  []string `json:"edge_types" minItems:"1" doc:"The types of its edges."`
	IDProperty string   `json:"id_property" minLength:"1" doc:"The property that identifies a node."`
	Writable   bool     `json:"writable,omitempty" doc:"Whether a repair may write to it."`
}

type attachInput struct {
	Graph string `path:"graph" doc:"The graph's name." example:"example"`
	Body  AttachRequest
}

func (s *server) routeFiles() {
	file := map[string]*huma.MediaType{"application/octet-stream": {Schema: &huma.Schema{Type: huma.TypeString, Format: "binary"}}}
	route(s, huma.Operation{
		OperationID: "import", Method: http.MethodPut, Path: "/v1/graphs/{graph}", Tags: []string{tagGraphs},
		Summary:     "Import a graph, or replace one",
		RequestBody: &huma.RequestBody{Required: true, Content: file}, Responses: s.storedReplies(),
	}, s.importGraph)
	route(s, huma.Operation{
		OperationID: "attach", Method: http.MethodPut, Path: "/v1/graphs/{graph}/attachment", Tags: []string{tagGraphs},
		Summary: "Use data that is in Neo4j already", Responses: s.storedReplies(),
	}, func(ctx context.Context, in *attachInput) (*performed, error) {
		return s.perform(ctx, job{kind: "attach", graph: in.Graph, heavy: true}, func(ctx context.Context) (reply, error) {
			return newStoredGraph(s.Catalog.Attach(ctx, in.Graph, cypher.Attachment(in.Body)))
		})
	})
	route(s, huma.Operation{
		OperationID: "export", Method: http.MethodGet, Path: "/v1/graphs/{graph}/export", Tags: []string{tagGraphs},
		Summary:   "Export a graph",
		Responses: map[string]*huma.Response{"200": {Description: "The file.", Content: map[string]*huma.MediaType{"*/*": {}}}},
	}, s.exportGraph)
}

func (s *server) importGraph(ctx context.Context, in *importInput) (*performed, error) {
	spool, err := os.CreateTemp("", "collider-upload-")
	if err != nil {
		return nil, err
	}
	size, err := io.Copy(spool, http.MaxBytesReader(nil, in.request.Body, int64(s.config.Limits.MaxUploadSize)))
	defer discard(spool)
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return nil, tooLarge("--max-upload-size", "the upload is larger than "+s.config.Limits.MaxUploadSize.String())
	}
	if err != nil {
		return nil, fault.New(fault.InvalidRequest, "the upload broke off; send it again").Because(err)
	}
	files := []format.File{{Name: in.Filename, Open: func() (io.ReadCloser, error) {
		return io.NopCloser(io.NewSectionReader(spool, 0, size)), nil
	}}}
	options := format.Options{Format: in.Format, Orientation: in.Orientation}
	if in.Header != "" {
		options.Header = new(in.Header == "true")
	}
	return s.perform(ctx, job{kind: "import", graph: in.Graph, heavy: true}, func(ctx context.Context) (reply, error) {
		return newStoredGraph(s.Catalog.Import(ctx, in.Graph, files, options))
	})
}

// exportGraph writes the file before it answers, so that a failure is an error
// reply and never half a file.
func (s *server) exportGraph(ctx context.Context, in *exportInput) (*huma.StreamResponse, error) {
	output, err := format.OutputOf(in.Format)
	if err != nil {
		return nil, err
	}
	spool, err := os.CreateTemp("", "collider-export-")
	if err != nil {
		return nil, err
	}
	if err := s.Catalog.Export(ctx, in.Graph, in.Format, spool); err != nil {
		discard(spool)
		return nil, err
	}
	return &huma.StreamResponse{Body: func(ctx huma.Context) {
		defer discard(spool)
		r, w := humachi.Unwrap(ctx)
		w.Header().Set("Content-Type", output.MediaType)
		http.ServeContent(w, r, "", time.Time{}, spool)
	}}, nil
}

func discard(spool *os.File) {
	_ = spool.Close()
	_ = os.Remove(spool.Name())
}

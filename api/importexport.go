package api

import (
	"context"
	"mime"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humachi"

	"collider/internal/format"
	"collider/internal/graph"
	"collider/service/catalog"
)

type importInput struct {
	Graph       string `path:"graph" doc:"The graph's name." example:"example"`
	Format      string `query:"format" enum:"bif,csv,dagitty,dot,gml,graphml,json,matrix,modelstring,nodelink,tetrad,xmlbif" doc:"Overrides the format that the content suggests."`
	Class       string `query:"class" enum:"dag,pdag,mag,pag,undirected" doc:"Overrides the class that the file states, or that its marks show."`
	Header      string `query:"header" enum:"true,false" doc:"Whether the first row of an edge list is a header, where its names leave that open."`
	Orientation string `query:"orientation" enum:"row,column" doc:"Whether a matrix's edges start at its rows (the default) or its columns."`
	Filename    string `query:"filename" maxLength:"255" doc:"What errors call the file."`

	request *http.Request
}

// Resolve implements huma.Resolver. It keeps the request, so that the handler can stream its body.
func (in *importInput) Resolve(ctx huma.Context) []error {
	in.request, _ = humachi.Unwrap(ctx)
	return nil
}

type exportInput struct {
	Graph  string `path:"graph" doc:"The graph's name." example:"example"`
	Format string `query:"format" enum:"json,dagitty,dot,graphml,csv,svg" default:"json" doc:"The format of the file. Only json and graphml hold all of a property graph."`
}

// Attachment names data that is in Neo4j already.
type Attachment struct {
	Labels              []string          `json:"labels,omitempty" minItems:"1" doc:"A node with any of these labels belongs to the graph. By default every node that is not Collider's own does."`
	EdgeTypes           []string          `json:"edge_types,omitempty" minItems:"1" doc:"An edge of any of these types belongs to it, if both its nodes do. By default all types."`
	IDProperty          string            `json:"id_property,omitempty" minLength:"1" doc:"The property that identifies every node: a string or an integer."`
	IDProperties        map[string]string `json:"id_properties,omitempty" doc:"Instead, the key of each label; ids are then Label:value. A label that is left out takes the key of its uniqueness constraint. A node with no key, or a shared one, is known by its element id."`
	PreferredIDProperty string            `json:"preferred_id_property,omitempty" writeOnly:"true" doc:"Becomes id_property if neither field is given and it tells all nodes apart."`
	Writable            bool              `json:"writable" required:"false" doc:"Whether a repair may write to it."`
	Source              bool              `json:"source,omitempty" readOnly:"true" doc:"Whether the data is in the Neo4j of --source-uri. The server sets it."`
	Class               graph.Class       `json:"class,omitempty" enum:"dag,pdag,mag,pag,undirected" doc:"What the edge types mean to causal queries; by default dag."`
}

func (s *server) routeImportExport() {
	file := &huma.Schema{Type: huma.TypeString, Format: "binary"}
	route(s, huma.Operation{
		OperationID: "import", Method: http.MethodPut, Path: "/v1/graphs/{graph}", Tags: []string{tagGraphs},
		Summary: "Import a graph, or replace one",
		Description: "The body is one file under any content type, gzipped or not. For tables of a property graph it is a form " +
			"with a part for each, named `nodes`, `nodes:Label`, `relationships` or `relationships:TYPE`; the role of a part " +
			"named `file` is read from its content. A failed import leaves the stored graph as it was.",
		RequestBody: &huma.RequestBody{Required: true, Content: map[string]*huma.MediaType{
			"text/plain":               {Schema: &huma.Schema{Type: huma.TypeString}, Example: "dag { rain -> traffic -> late <- alarm }"},
			"application/octet-stream": {Schema: file},
			"multipart/form-data": {Schema: &huma.Schema{
				Type: huma.TypeObject, Properties: map[string]*huma.Schema{"nodes": file, "relationships": file}, AdditionalProperties: file,
			}},
		}},
		Responses: s.storedReplies(),
	}, s.importGraph)
	route(s, huma.Operation{
		OperationID: "attach", Method: http.MethodPut, Path: "/v1/graphs/{graph}/attachment", Tags: []string{tagGraphs},
		Summary:     "Use data that is in Neo4j already",
		Description: "Nothing is copied or written. Analyses see later writes to the data, and deleting the graph leaves it.",
		RequestBody: jsonExample(`{"labels": ["Service"], "edge_types": ["CALLS"], "id_property": "name"}`),
		Responses:   s.storedReplies(),
	}, func(ctx context.Context, in *graphRequest[Attachment]) (*taskOutput, error) {
		return s.perform(ctx, task{kind: "attach", graph: in.Graph, heavy: true}, func(ctx context.Context) (reply, error) {
			return newStoredGraph(s.Catalog.Attach(ctx, in.Graph, catalog.Attachment(in.Body)))
		})
	})
	route(s, huma.Operation{
		OperationID: "export", Method: http.MethodGet, Path: "/v1/graphs/{graph}/export", Tags: []string{tagGraphs},
		Summary: "Export a graph", Metadata: heavyMetadata,
		Responses: map[string]*huma.Response{"200": {Description: "The file.", Content: map[string]*huma.MediaType{"*/*": {}}}},
	}, s.exportGraph)
}

func (s *server) importGraph(ctx context.Context, in *importInput) (*taskOutput, error) {
	if err := catalog.CheckName(in.Graph); err != nil {
		return nil, err
	}
	upload, err := s.receive(in.request, in.Filename)
	if err != nil {
		return nil, err
	}
	options := format.Options{Format: in.Format, Orientation: in.Orientation, Class: graph.Class(in.Class)}
	if in.Header != "" {
		options.Header = new(in.Header == "true")
	}
	importing := task{kind: "import", graph: in.Graph, heavy: true, cleanup: upload.discard}
	return s.perform(ctx, importing, func(ctx context.Context) (reply, error) {
		stored, err := s.Catalog.Import(ctx, in.Graph, upload.files, options)
		if err == nil {
			s.Dsep.Prepare(ctx, in.Graph, stored.Summary)
		}
		return newStoredGraph(stored, err)
	})
}

// exportGraph writes the file before it answers, so that a failure is an error
// reply and never half a file.
func (s *server) exportGraph(ctx context.Context, in *exportInput) (*huma.StreamResponse, error) {
	file, err := newSpool()
	if err != nil {
		return nil, err
	}
	output, err := s.Catalog.Export(ctx, in.Graph, in.Format, file.File)
	if err != nil {
		file.discard()
		return nil, err
	}
	return &huma.StreamResponse{Body: func(ctx huma.Context) {
		defer file.discard()
		r, w := humachi.Unwrap(ctx)
		w.Header().Set("Content-Type", output.MediaType)
		w.Header().Set("Content-Disposition", mime.FormatMediaType("inline", map[string]string{"filename": in.Graph + output.Extension}))
		http.ServeContent(w, r, "", time.Time{}, file)
	}}, nil
}

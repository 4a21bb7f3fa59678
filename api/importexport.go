package api

import (
	"context"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humachi"

	"collider/internal/base/lists"
	"collider/internal/format"
	"collider/internal/graph"
	"collider/service/catalog"
)

type importInput struct {
	Graph       string `path:"graph" doc:"The graph's name." example:"example"`
	Format      string `query:"format" enum:"bif,csv,dagitty,dot,gml,graphml,hugin,json,matrix,mermaid,modelstring,nodelink,r,tables,tetrad,xdsl,xlsx,xmlbif" doc:"Overrides the format that the content suggests."`
	Class       string `query:"class" enum:"dag,pdag,mag,pag,undirected" doc:"Overrides the class that the file states, or that its marks show."`
	Encoding    string `query:"encoding" doc:"The encoding of text that is not Unicode, such as shift_jis."`
	Names       string `query:"names" enum:"id,caption" doc:"With caption, the nodes' captions become their ids."`
	Header      string `query:"header" enum:"true,false" doc:"Whether the first row of a table is a header, where its names leave that open. With true, its first two columns are the ends of edges, unless id is given."`
	Orientation string `query:"orientation" enum:"row,column" doc:"Whether a matrix's edges start at its rows (the default) or its columns."`
	Coding      string `query:"coding" enum:"weights,causal-learn,pcalg" doc:"What the numbers of a matrix stand for."`
	ID          string `query:"id" doc:"The column with the ids of a table of nodes, or row to number the rows."`
	Decimal     string `query:"decimal" enum:"point,comma" doc:"The decimal separator of a table's numbers."`
	Dates       string `query:"dates" enum:"dmy,mdy" doc:"Whether a table's dates have the day or the month first."`
	Missing     string `query:"missing" doc:"The marks of a missing value in any column, with commas between them, in place of the usual ones."`
	Types       string `query:"types" doc:"The types of some columns, such as joined:date,ok:boolean."`
	Link        string `query:"link" doc:"The columns whose values become nodes, with commas between them."`
	Split       string `query:"split" doc:"The separator within a cell of a linked column, or of one that types makes a list."`
	Filename    string `query:"filename" maxLength:"255" doc:"What errors call the file. It also gives a table of nodes its label, which is otherwise the graph's name."`

	request *http.Request
}

// Resolve implements huma.Resolver. It keeps the request, so that the handler can stream its body.
func (in *importInput) Resolve(ctx huma.Context) []error {
	in.request, _ = humachi.Unwrap(ctx)
	return nil
}

// options returns the import's options. A list may also be given by repeating its parameter.
func (in *importInput) options() format.Options {
	// Go drops a parameter with a bare semicolon, as in split=; .
	query, _ := url.ParseQuery(strings.ReplaceAll(in.request.URL.RawQuery, ";", "%3B"))
	list := func(name string) []string {
		items := lists.Map(strings.Split(strings.Join(query[name], ","), ","), strings.TrimSpace)
		return slices.DeleteFunc(items, func(item string) bool { return item == "" })
	}
	options := format.Options{
		Format: in.Format, Class: graph.Class(in.Class), Encoding: in.Encoding, Names: in.Names,
		Orientation: in.Orientation, Coding: in.Coding, ID: query.Get("id"), Decimal: in.Decimal, Dates: in.Dates,
		Missing: list("missing"), Types: list("types"), Link: list("link"), Split: query.Get("split"),
	}
	if in.Header != "" {
		options.Header = new(in.Header == "true")
	}
	return options
}

type exportInput struct {
	Graph  string `path:"graph" doc:"The graph's name." example:"example"`
	Format string `query:"format" enum:"json,dagitty,dot,graphml,csv,tables,mermaid,tetrad,svg" default:"json" doc:"The format of the file. Only json, graphml and tables, which is a zip, hold all of a property graph."`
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
		Description: "The body is one file under any content type, gzipped or not, or a workbook. For several tables it is a form " +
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
	options := in.options()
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

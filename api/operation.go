package api

import (
	"context"
	"encoding/json"
	"net/http"
	"reflect"
	"strconv"
	"strings"

	"github.com/danielgtaylor/huma/v2"
)

// Report is the part that all replies of analyses and imports share.
type Report struct {
	TimingsMS map[string]float64 `json:"timings_ms" doc:"Milliseconds spent in each phase, and in all as total."`
	Warnings  []string           `json:"warnings" doc:"What you should know about this answer."`
}

func (r *Report) report() *Report { return r }

// reply is a pointer to a struct that embeds Report.
type reply interface {
	report() *Report
}

// graphPath is the input of a route that only names a graph.
type graphPath struct {
	Graph string `path:"graph" doc:"The graph's name." example:"example"`
}

// body is the output of an operation that only has a JSON body.
type body[T any] struct {
	Body T
}

// heavyRoute is the Metadata of an operation that takes the heavy lane, though
// it is not performed.
var heavyRoute = map[string]any{"heavy": true}

// route registers an operation that needs the database, and turns its errors
// into problems. An operation whose output is *performed gets its turn and its
// deadline from perform, once its upload is in; any other gets them here.
func route[In, Out any](s *server, op huma.Operation, handle func(context.Context, *In) (*Out, error)) {
	s.describeErrors(&op)
	if _, hasJSON := reflect.TypeFor[In]().FieldByName("Body"); hasJSON {
		// The body has been read, under Collider's own limits, by the time Huma gets it.
		op.MaxBodyBytes, op.BodyReadTimeout = -1, -1
		op.Middlewares = append(op.Middlewares, s.admitBody(s.readJSON))
	} else if op.RequestBody != nil {
		op.Middlewares = append(op.Middlewares, s.admitBody(s.awaitUpload))
		// Huma would buffer and parse a form that it knew the schema of, so it
		// learns of the body only for the document.
		defer s.describeUpload(op)
		op.RequestBody = nil
	}
	_, isPerformed := any(new(Out)).(*performed)
	if isPerformed {
		s.describeAsync(&op)
	}
	lane := s.laneFor(op.Metadata["heavy"] == true)

	attempt := func(ctx context.Context, in *In) (*Out, error) {
		limited, cancel := context.WithTimeout(ctx, s.config.Limits.Timeout)
		defer cancel()
		if err := s.Schema.Ensure(limited); err != nil {
			return nil, err
		}
		if isPerformed {
			return handle(ctx, in)
		}
		leave, err := s.enter(limited, lane)
		if err != nil {
			return nil, err
		}
		defer leave()
		return handle(limited, in)
	}
	huma.Register(s.huma, op, func(ctx context.Context, in *In) (*Out, error) {
		out, err := attempt(ctx, in)
		if err != nil {
			return nil, s.problem(ctx, err)
		}
		if bookmarks := s.Bookmarks(ctx); len(bookmarks) > 0 {
			exchangeOf(ctx).header.Set(BookmarkHeader, strings.Join(bookmarks, ","))
		}
		return out, nil
	})
}

// describeUpload adds its request body to an operation that is registered.
func (s *server) describeUpload(op huma.Operation) {
	item := s.huma.OpenAPI().Paths[op.Path]
	registered := item.Post
	if op.Method == http.MethodPut {
		registered = item.Put
	}
	registered.RequestBody = op.RequestBody
}

// describeErrors documents the errors of an operation.
func (s *server) describeErrors(op *huma.Operation) {
	if op.Responses == nil {
		op.Responses = map[string]*huma.Response{}
	}
	op.Responses["default"] = s.response("An error.", problemType, reflect.TypeFor[Problem]())
}

func (s *server) response(description, mediaType string, of reflect.Type) *huma.Response {
	schema := s.huma.OpenAPI().Components.Schemas.Schema(of, true, "")
	return &huma.Response{Description: description, Content: map[string]*huma.MediaType{mediaType: {Schema: schema}}}
}

// analysis describes a route POST /v1/graphs/{graph}/<name>.
type analysis struct {
	name, tag, summary, description string
	// example is a request, in JSON, for the reference page.
	example string
	// heavy marks work that may take seconds on an ordinary graph. A request
	// with a method heavy() bool can also say so for itself.
	heavy bool
}

// analyze registers an analysis. Its reply gets the timings and warnings of the
// trace in answer's context.
func analyze[Request any, Reply reply](s *server, a analysis, answer func(ctx context.Context, graph string, request *Request) (Reply, error)) {
	type input struct {
		Graph string `path:"graph" doc:"The graph's name." example:"example"`
		Body  Request
	}
	op := huma.Operation{
		OperationID: strings.ReplaceAll(a.name, "/", "-"), Method: http.MethodPost, Path: "/v1/graphs/{graph}/" + a.name,
		Tags: []string{a.tag}, Summary: a.summary, Description: a.description,
		RequestBody: &huma.RequestBody{Content: map[string]*huma.MediaType{"application/json": {Example: json.RawMessage(a.example)}}},
		Responses:   replies[Reply](s, map[int]string{http.StatusOK: "The answer."}),
	}
	route(s, op, func(ctx context.Context, in *input) (*performed, error) {
		heavy := a.heavy
		if request, ok := any(&in.Body).(interface{ heavy() bool }); ok {
			heavy = heavy || request.heavy()
		}
		return s.perform(ctx, job{kind: a.name, graph: in.Graph, heavy: heavy}, func(ctx context.Context) (reply, error) {
			return answer(ctx, in.Graph, &in.Body)
		})
	})
}

// replies documents the statuses under which an operation sends a Reply.
func replies[Reply reply](s *server, descriptions map[int]string) map[string]*huma.Response {
	responses := map[string]*huma.Response{}
	for status, description := range descriptions {
		responses[strconv.Itoa(status)] = s.response(description, "application/json", reflect.TypeFor[Reply]())
	}
	return responses
}

// orEmpty makes a nil list come out as [], not null.
func orEmpty[S ~[]E, E any](list S) S {
	if list == nil {
		return S{}
	}
	return list
}

package api

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"reflect"
	"strconv"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humachi"

	"collider/internal/trace"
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

// performed is the output of an analysis or an import.
type performed struct {
	Status       int
	ServerTiming string `header:"Server-Timing" doc:"The figures of timings_ms."`
	Body         any
}

// route registers an operation that needs the database, and turns its errors into problems.
func route[In, Out any](s *server, op huma.Operation, handle func(context.Context, *In) (*Out, error)) {
	if op.Responses == nil {
		op.Responses = map[string]*huma.Response{}
	}
	op.Responses["default"] = s.response("An error.", problemType, reflect.TypeFor[Problem]())
	op.MaxBodyBytes = int64(s.config.Limits.MaxRequestSize)
	if _, hasBody := reflect.TypeFor[In]().FieldByName("Body"); hasBody {
		op.Middlewares = append(op.Middlewares, assumeJSON)
	}
	huma.Register(s.huma, op, func(ctx context.Context, in *In) (*Out, error) {
		ctx, cancel := context.WithTimeout(ctx, s.config.Limits.Timeout)
		defer cancel()
		if err := s.Schema.Ensure(ctx); err != nil {
			return nil, s.problem(ctx, err)
		}
		out, err := handle(ctx, in)
		if err != nil {
			return nil, s.problem(ctx, err)
		}
		return out, nil
	})
}

// assumeJSON reads a body as JSON under any content type, so that curl -d works,
// and no body as {}.
func assumeJSON(ctx huma.Context, next func(huma.Context)) {
	r, _ := humachi.Unwrap(ctx)
	r.Header.Set("Content-Type", "application/json")
	if r.ContentLength == 0 {
		r.Body = io.NopCloser(strings.NewReader("{}"))
	}
	next(ctx)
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
	// heavy marks work that may take seconds on an ordinary graph.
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
		return s.perform(ctx, job{kind: a.name, graph: in.Graph, heavy: a.heavy}, func(ctx context.Context) (reply, error) {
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

// job says what a piece of work is.
type job struct {
	kind, graph string
	heavy       bool
}

// perform does the work of an analysis or an import under a trace. A reply with
// a method status() int chooses its own status.
func (s *server) perform(ctx context.Context, _ job, work func(context.Context) (reply, error)) (*performed, error) {
	ctx, record := trace.Start(ctx)
	result, err := work(ctx)
	if err != nil {
		return nil, err
	}
	report := result.report()
	report.Warnings, report.TimingsMS = orEmpty(record.Warnings()), map[string]float64{}
	var metrics []string
	for _, timing := range record.Timings() {
		ms := float64(timing.Duration.Microseconds()) / 1000
		report.TimingsMS[timing.Phase] = ms
		metrics = append(metrics, timing.Phase+";dur="+strconv.FormatFloat(ms, 'f', -1, 64))
	}
	out := &performed{Status: http.StatusOK, ServerTiming: strings.Join(metrics, ", "), Body: result}
	if chooser, ok := result.(interface{ status() int }); ok {
		out.Status = chooser.status()
	}
	return out, nil
}

// orEmpty makes a nil list come out as [], not null.
func orEmpty[S ~[]E, E any](list S) S {
	if list == nil {
		return S{}
	}
	return list
}

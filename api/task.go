package api

import (
	"context"
	"encoding/json"
	"log/slog"
	"net/http"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"collider/internal/base/admission"
	"collider/internal/base/trace"
	"collider/internal/base/workers"
	"collider/service/runs"
)

// RespondAsync is the value of the Prefer header that asks for a run.
const RespondAsync = "respond-async"

// job says what a piece of work is.
type job struct {
	kind, graph string
	heavy       bool
	// cleanup, if set, is called once the work has ended or been refused, which
	// may be long after the request.
	cleanup func()
}

func (j job) release() {
	if j.cleanup != nil {
		j.cleanup()
	}
}

// performed is the output of an analysis or an import.
type performed struct {
	Status int
	Body   any
}

// describeAsync documents the asynchronous form of an operation.
func (s *server) describeAsync(op *huma.Operation) {
	text := &huma.Schema{Type: huma.TypeString}
	for status, response := range op.Responses {
		if strings.HasPrefix(status, "2") {
			response.Headers = map[string]*huma.Param{"Server-Timing": {Description: "The figures of timings_ms.", Schema: text}}
		}
	}
	accepted := s.response("The work goes on as a run.", "application/json", reflect.TypeFor[Run]())
	accepted.Headers = map[string]*huma.Param{"Location": {Description: "The run's route.", Schema: text}}
	op.Responses[strconv.Itoa(http.StatusAccepted)] = accepted
	op.Parameters = append(op.Parameters, &huma.Param{
		Name: "Prefer", In: "header", Schema: text, Description: RespondAsync + " answers at once with a run to poll.",
	})
}

// perform does the work of an analysis or an import: in its turn and under a
// trace, and as a run if the client prefers. A reply with a method status() int
// chooses its own status.
func (s *server) perform(ctx context.Context, j job, work func(context.Context) (reply, error)) (*performed, error) {
	ctx, cancel := context.WithTimeout(ctx, s.config.Limits.Timeout)
	defer cancel()
	if exchangeOf(ctx).async {
		return s.startRun(ctx, j, work)
	}
	defer j.release()
	ctx, record := trace.Start(ctx)
	leave, err := s.enter(ctx, s.laneFor(j.heavy))
	if err != nil {
		return nil, err
	}
	defer leave()
	result, err := work(ctx)
	if err != nil {
		return nil, err
	}
	exchangeOf(ctx).header.Set("Server-Timing", s.complete(j, result.report(), record))
	out := &performed{Status: http.StatusOK, Body: result}
	if chooser, ok := result.(interface{ status() int }); ok {
		out.Status = chooser.status()
	}
	return out, nil
}

// complete copies a trace into a reply and the metrics, and returns it in the
// form of a Server-Timing header.
func (s *server) complete(j job, report *Report, record *trace.Trace) string {
	report.Warnings, report.TimingsMS = orEmpty(record.Warnings()), map[string]float64{}
	var figures []string
	for _, timing := range record.Timings() {
		ms := milliseconds(timing.Duration)
		report.TimingsMS[timing.Phase] = ms
		figures = append(figures, timing.Phase+";dur="+strconv.FormatFloat(ms, 'f', -1, 64))
		s.config.Metrics.phases.WithLabelValues(j.kind, timing.Phase).Observe(timing.Duration.Seconds())
	}
	return strings.Join(figures, ", ")
}

// startRun leaves the work to a run. A run may take hours, so it takes the heavy
// lane whatever its kind, and waits there for as long as it must.
func (s *server) startRun(ctx context.Context, j job, work func(context.Context) (reply, error)) (*performed, error) {
	ticket := s.heavy.Join()
	if ticket == nil {
		j.release()
		return nil, s.heavy.busy()
	}
	run, err := s.Runs.Start(ctx, j.kind, j.graph, func(ctx context.Context, record *trace.Trace) (json.RawMessage, error) {
		defer j.release()
		defer ticket.Leave()
		started := time.Now()
		var result json.RawMessage
		// The runs service would catch a panic too, but the run would then be missing from the metrics.
		err := workers.Guard(func() (err error) {
			result, err = s.execute(ctx, j, ticket, record, work)
			return err
		})
		outcome := runs.StatusOf(ctx, err)
		s.config.Metrics.runs.WithLabelValues(j.kind, outcome).Inc()
		trace.Log(ctx, slog.LevelInfo, "run", "run", runs.ID(ctx), "kind", j.kind, "outcome", outcome, "ms", milliseconds(time.Since(started)))
		return result, err
	})
	if err != nil {
		ticket.Leave()
		j.release()
		return nil, err
	}
	header := exchangeOf(ctx).header
	header.Set("Location", "/v1/runs/"+run.ID)
	header.Set("Preference-Applied", RespondAsync)
	return &performed{Status: http.StatusAccepted, Body: newRun(run)}, nil
}

// execute waits for a run's turn, does its work, and returns its reply as JSON.
func (s *server) execute(ctx context.Context, j job, ticket *admission.Ticket, record *trace.Trace,
	work func(context.Context) (reply, error),
) (json.RawMessage, error) {
	if err := awaitTurn(ctx, ticket); err != nil {
		return nil, err
	}
	result, err := work(ctx)
	if err != nil {
		return nil, err
	}
	s.complete(j, result.report(), record)
	return json.Marshal(result)
}

// prefersAsync reads the Prefer header of RFC 7240.
func prefersAsync(header http.Header) bool {
	for preference := range strings.SplitSeq(strings.Join(header.Values("Prefer"), ","), ",") {
		name, _, _ := strings.Cut(preference, ";")
		if strings.EqualFold(strings.TrimSpace(name), RespondAsync) {
			return true
		}
	}
	return false
}

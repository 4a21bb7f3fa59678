package api

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/go-chi/chi/v5"

	"collider/internal/base/abridge"
	"collider/internal/base/fault"
	"collider/internal/base/lists"
	"collider/internal/base/settings"
)

const problemType = "application/problem+json"

// statusClientGone is logged for a client that hung up before its reply.
const statusClientGone = 499

// statuses gives the HTTP status of each error code.
var statuses = map[fault.Code]int{
	fault.InvalidRequest:      http.StatusBadRequest,
	fault.InvalidFile:         http.StatusUnprocessableEntity,
	fault.InvalidRule:         http.StatusUnprocessableEntity,
	fault.InvalidPattern:      http.StatusUnprocessableEntity,
	fault.UnknownNode:         http.StatusUnprocessableEntity,
	fault.OverlappingSets:     http.StatusUnprocessableEntity,
	fault.InvalidDiagram:      http.StatusUnprocessableEntity,
	fault.CyclicGraph:         http.StatusUnprocessableEntity,
	fault.LimitExceeded:       http.StatusUnprocessableEntity,
	fault.Unauthorized:        http.StatusUnauthorized,
	fault.ReadOnly:            http.StatusForbidden,
	fault.NotFound:            http.StatusNotFound,
	fault.Conflict:            http.StatusConflict,
	fault.TooLarge:            http.StatusRequestEntityTooLarge,
	fault.Busy:                http.StatusTooManyRequests,
	fault.Internal:            http.StatusInternalServerError,
	fault.DatabaseUnavailable: http.StatusServiceUnavailable,
	fault.Timeout:             http.StatusGatewayTimeout,
}

// Problem is an error reply, after RFC 9457.
type Problem struct {
	Title  string     `json:"title" doc:"The name of the HTTP status."`
	Status int        `json:"status"`
	Code   fault.Code `json:"code" doc:"The stable name of the kind of error." example:"unknown_node"`
	Detail string     `json:"detail" doc:"The cause, and what to do about it."`
	fault.Evidence
}

func (p *Problem) Error() string { return p.Detail }

// GetStatus implements huma.StatusError.
func (p *Problem) GetStatus() int { return p.Status }

// ContentType implements huma.ContentTypeFilter.
func (p *Problem) ContentType(string) string { return problemType }

// GetHeaders implements huma.HeadersError.
func (p *Problem) GetHeaders() http.Header {
	switch p.Status {
	case http.StatusTooManyRequests, http.StatusServiceUnavailable:
		return http.Header{"Retry-After": {"1"}}
	case http.StatusUnauthorized:
		return http.Header{"Www-Authenticate": {"Bearer"}}
	}
	return http.Header{}
}

func newProblem(err *fault.Error) *Problem {
	err = err.Abridged()
	status := statuses[err.Code]
	return &Problem{Title: http.StatusText(status), Status: status, Code: err.Code, Detail: err.Error(), Evidence: err.Evidence}
}

// problem turns any error into a reply.
func (s *server) problem(ctx context.Context, err error) *Problem {
	limits := s.config.Limits
	// To the handler, a body that was cut off for its slowness looks like one that broke off.
	if stateOf(ctx).tooSlow.Load() {
		return newProblem(fault.Limit("--min-transfer-rate",
			"the request's body fell %v behind %v a second", limits.TransferGrace, limits.MinTransferRate))
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return newProblem(fault.New(fault.Timeout,
			"the work did not finish in %v; send Prefer: respond-async, or raise --timeout", limits.Timeout).WithSetting("--timeout"))
	}
	if errors.Is(err, context.Canceled) {
		return &Problem{Title: "Cancelled", Status: statusClientGone, Code: fault.Timeout, Detail: "the request was cancelled"}
	}
	return newProblem(fault.Disclose(ctx, err))
}

// fail answers with an error from outside a registered operation.
func (s *server) fail(w http.ResponseWriter, r *http.Request, err error) {
	writeProblem(w, s.problem(r.Context(), err))
}

func writeProblem(w http.ResponseWriter, problem *Problem) {
	maps.Copy(w.Header(), problem.GetHeaders())
	w.Header().Set("Content-Type", problemType)
	w.WriteHeader(problem.Status)
	_ = json.NewEncoder(w).Encode(problem)
}

func (s *server) refuseMethod(w http.ResponseWriter, r *http.Request) {
	var allowed []string
	for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete} {
		if s.router.Match(chi.NewRouteContext(), method, r.URL.EscapedPath()) {
			allowed = append(allowed, method)
		}
	}
	w.Header().Set("Allow", strings.Join(allowed, ", "))
	refuse(w, http.StatusMethodNotAllowed, fault.New(fault.InvalidRequest, "this route takes %s", strings.Join(allowed, " or ")))
}

// refuse answers with an error whose status is not its code's usual one.
func refuse(w http.ResponseWriter, status int, err *fault.Error) {
	problem := newProblem(err)
	problem.Status, problem.Title = status, http.StatusText(status)
	writeProblem(w, problem)
}

// Huma has these two settings only as package variables.
func init() {
	huma.NewError = requestProblem
	huma.DefaultArrayNullable = false
}

// requestProblem turns the errors that Huma finds in a request into one problem.
func requestProblem(_ int, message string, causes ...error) huma.StatusError {
	const causesShown = 5
	if len(causes) > 0 {
		message = strings.Join(lists.Map(causes[:min(len(causes), causesShown)], describeInvalid), "; ")
	}
	return newProblem(fault.New(fault.InvalidRequest, "%s", message))
}

// describeInvalid returns the message for one of Huma's errors. It leaves out the value, which may be huge.
func describeInvalid(cause error) string {
	detail, ok := errors.AsType[*huma.ErrorDetail](cause)
	if !ok {
		return cause.Error()
	}
	field := abridge.Line(strings.TrimPrefix(detail.Location, "body."))
	if detail.Message == "unexpected property" {
		return field + ": no such field; /docs lists the fields of each route"
	}
	return field + ": " + detail.Message
}

// tooLarge reports that a body is larger than the limit that a flag sets.
func tooLarge(what, setting string, limit settings.Bytes) *fault.Error {
	err := fault.Limit(setting, "%s is larger than %v", what, limit)
	err.Code = fault.TooLarge
	return err
}

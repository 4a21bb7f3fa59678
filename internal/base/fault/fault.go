// Package fault defines the errors that a user can act on. Any other error is
// a defect: Disclose logs it, and its text never reaches a client. Start at Error.
package fault

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"log/slog"
	"strings"

	"collider/internal/base/abridge"
	"collider/internal/base/suggest"
	"collider/internal/base/trace"
)

// Code is the stable name of a kind of error.
type Code string

// The codes of the API. Package api maps them to statuses.
const (
	InvalidRequest      Code = "invalid_request"
	InvalidFile         Code = "invalid_file"
	InvalidRule         Code = "invalid_rule"
	InvalidPattern      Code = "invalid_pattern"
	UnknownNode         Code = "unknown_node"
	OverlappingSets     Code = "overlapping_sets"
	CyclicGraph         Code = "cyclic_graph"
	InvalidDiagram      Code = "invalid_diagram"
	LimitExceeded       Code = "limit_exceeded"
	Unauthorized        Code = "unauthorized"
	ReadOnly            Code = "read_only"
	NotFound            Code = "not_found"
	Conflict            Code = "conflict"
	TooLarge            Code = "too_large"
	Busy                Code = "busy"
	DatabaseUnavailable Code = "database_unavailable"
	Timeout             Code = "timeout"
	Internal            Code = "internal"
)

// Evidence is what a program needs to point at the cause of an error.
type Evidence struct {
	Cycle      []string `json:"cycle,omitempty" doc:"The nodes of a cycle in order, with the first repeated last."`
	Nodes      []string `json:"nodes,omitempty" doc:"The nodes at fault; of more than 100, the first."`
	File       string   `json:"file,omitempty" doc:"The file at fault."`
	Line       int      `json:"line,omitempty" doc:"The line at fault, from 1."`
	Column     int      `json:"column,omitempty" doc:"The column at fault, in characters from 1."`
	Suggestion string   `json:"suggestion,omitempty" doc:"The nearest name that exists."`
	Setting    string   `json:"setting,omitempty" doc:"The server's flag or variable, or the request's field, that sets the limit."`
}

// Error is a failure with a code, a detail that says what to do, and evidence.
type Error struct {
	Code   Code
	Detail string
	Evidence
	// Cause is logged, and never shown to a client.
	Cause error
}

// New returns an error with a formatted detail.
func New(code Code, format string, args ...any) *Error {
	return &Error{Code: code, Detail: fmt.Sprintf(format, args...)}
}

// Limit reports input past a limit. The setting is a flag of the server, such
// as "--max-nodes", or a field of the request, such as "min_support".
func Limit(setting, format string, args ...any) *Error {
	return New(LimitExceeded, "%s (see %s)", fmt.Sprintf(format, args...), setting).WithSetting(setting)
}

// Cycle reports the cycle that stops a causal query.
func Cycle(nodes []string) *Error {
	err := New(CyclicGraph, "causal queries need a graph without cycles; remove an edge of %s", Chain(nodes))
	err.Cycle = nodes
	return err
}

// At records where in a text the error lies. Zero values mean unknown.
func (e *Error) At(file string, line, column int) *Error {
	e.File, e.Line, e.Column = file, line, column
	return e
}

// About records the nodes at fault.
func (e *Error) About(nodes ...string) *Error {
	e.Nodes = nodes
	return e
}

// WithSetting records the flag or field that sets the limit which was met.
func (e *Error) WithSetting(setting string) *Error {
	e.Setting = setting
	return e
}

// Suggest offers the known name that is nearest to one that was not found, if any
// is near: at the end of the detail, and as evidence.
func (e *Error) Suggest(name string, known iter.Seq[string]) *Error {
	e.Suggestion = suggest.Nearest(name, known)
	e.Detail += suggest.Hint(e.Suggestion)
	return e
}

// Because records the underlying error.
func (e *Error) Because(cause error) *Error {
	e.Cause = cause
	return e
}

// Error returns the detail, after the file, line and column if they are known.
func (e *Error) Error() string {
	var place []string
	if e.File != "" {
		place = append(place, e.File)
	}
	if e.Line > 0 {
		place = append(place, fmt.Sprintf("line %d", e.Line))
	}
	if e.Column > 0 {
		place = append(place, fmt.Sprintf("column %d", e.Column))
	}
	if len(place) == 0 {
		return e.Detail
	}
	return strings.Join(place, ", ") + ": " + e.Detail
}

// Abridged returns a copy that quotes at most a line of any text, in its detail and in its evidence.
func (e *Error) Abridged() *Error {
	short := *e
	short.Detail, short.File, short.Suggestion = abridge.Message(e.Detail), abridge.Line(e.File), abridge.Line(e.Suggestion)
	short.Nodes, short.Cycle = abridgeAll(e.Nodes[:min(len(e.Nodes), nodesInEvidence)]), abridgeAll(e.Cycle)
	return &short
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Cause }

// Disclose returns what a client may know of an error, and logs the rest.
func Disclose(ctx context.Context, err error) *Error {
	known, ok := errors.AsType[*Error](err)
	if !ok {
		trace.Log(ctx, slog.LevelError, "unexpected failure", "error", err)
		return New(Internal, "Collider failed unexpectedly; the server's log has the cause under request %s", trace.RequestID(ctx))
	}
	if known.Cause != nil {
		trace.Log(ctx, slog.LevelWarn, "failure", "code", known.Code, "error", abridge.Message(known.Cause.Error()))
	}
	return known.Abridged()
}

// CodeOf returns the code in err's chain: Internal when there is none, and the
// empty code for nil.
func CodeOf(err error) Code {
	if err == nil {
		return ""
	}
	if known, ok := errors.AsType[*Error](err); ok {
		return known.Code
	}
	return Internal
}

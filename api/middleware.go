package api

import (
	"context"
	"crypto/rand"
	"log/slog"
	"net/http"
	"regexp"
	"strings"
	"sync/atomic"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"collider/internal/base/trace"
	"collider/internal/base/workers"
	"collider/service"
)

// BookmarkHeader carries Neo4j's bookmarks. A client that sends back a reply's
// value reads its own writes, through any server and any member of a cluster.
const BookmarkHeader = "Collider-Bookmark"

const requestIDHeader = "X-Request-Id"

var validRequestID = regexp.MustCompile(`^[A-Za-z0-9_.:-]{1,64}$`)

// exchange is what a handler needs of its request beside its input.
type exchange struct {
	// header is that of the reply.
	header  http.Header
	async   bool
	tooSlow atomic.Bool
}

type exchangeKey struct{}

func exchangeOf(ctx context.Context) *exchange {
	return ctx.Value(exchangeKey{}).(*exchange)
}

// observe gives a request its id and its exchange, and afterwards logs and counts it.
func (s *server) observe(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		started := time.Now()
		id := r.Header.Get(requestIDHeader)
		if !validRequestID.MatchString(id) {
			id = strings.ToLower(rand.Text()[:12])
		}
		w.Header().Set(requestIDHeader, id)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		ctx := trace.WithLogger(trace.WithRequestID(r.Context(), id), s.config.Log)
		ctx = context.WithValue(ctx, exchangeKey{}, &exchange{header: w.Header(), async: prefersAsync(r.Header)})
		if bookmarks := r.Header.Get(BookmarkHeader); bookmarks != "" {
			ctx = service.After(ctx, strings.Split(bookmarks, ","))
		}

		recorder := middleware.NewWrapResponseWriter(w, r.ProtoMajor)
		next.ServeHTTP(recorder, r.WithContext(ctx))

		route, status, took := chi.RouteContext(ctx).RoutePattern(), max(recorder.Status(), http.StatusOK), time.Since(started)
		s.config.Metrics.observeRequest(r.Method, route, status, took)
		trace.Log(ctx, levelOf(r, route, status), "request", "method", r.Method, "path", r.URL.Path, "status", status, "ms", milliseconds(took))
	})
}

// levelOf keeps probes, polls and the page's files out of the usual log.
func levelOf(r *http.Request, route string, status int) slog.Level {
	routine := r.Method == http.MethodGet && (route == runRoute || !strings.HasPrefix(route, "/v1/"))
	if routine && status < http.StatusBadRequest {
		return slog.LevelDebug
	}
	return slog.LevelInfo
}

func milliseconds(duration time.Duration) float64 {
	return float64(duration.Microseconds()) / 1000
}

// recoverPanics answers a request whose handler panics with an internal error.
func (s *server) recoverPanics(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		err := workers.Guard(func() error {
			next.ServeHTTP(w, r)
			return nil
		})
		if err != nil {
			s.fail(w, r, err)
		}
	})
}

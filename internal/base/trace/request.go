package trace

import (
	"context"
	"log/slog"
)

type (
	requestKey struct{}
	loggerKey  struct{}
)

// WithRequestID names the request that the context's work serves, for the log
// and for Neo4j's list of transactions.
func WithRequestID(ctx context.Context, id string) context.Context {
	return context.WithValue(ctx, requestKey{}, id)
}

// RequestID returns the id that WithRequestID gave, or "".
func RequestID(ctx context.Context) string {
	id, _ := ctx.Value(requestKey{}).(string)
	return id
}

// WithLogger sets the logger that Log writes to.
func WithLogger(ctx context.Context, logger *slog.Logger) context.Context {
	return context.WithValue(ctx, loggerKey{}, logger)
}

// Log writes a record with the request's id to the context's logger, or to the
// default logger if the context has none.
func Log(ctx context.Context, level slog.Level, message string, attributes ...any) {
	logger, ok := ctx.Value(loggerKey{}).(*slog.Logger)
	if !ok {
		logger = slog.Default()
	}
	logger.Log(ctx, level, message, append(attributes, "request", RequestID(ctx))...)
}

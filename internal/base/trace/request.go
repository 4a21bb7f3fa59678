package trace

import "context"

type requestKey struct{}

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

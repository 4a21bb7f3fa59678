package client

import (
	"net/http"
	"net/url"
)

// Request is one call of the API.
type Request struct {
	Method, Path string
	// Body is an io.Reader, nil, or a value to send as JSON.
	Body        any
	ContentType string
	// Long marks work that may outlast a synchronous request. It is done as a
	// run, which show and call follow to its end.
	Long bool
	// bookmark is that of an earlier reply, whose writes this request must see.
	bookmark string
}

// GraphPath returns the path of a graph, followed by suffix.
func GraphPath(name, suffix string) string {
	return "/v1/graphs/" + url.PathEscape(name) + suffix
}

// Analysis returns the request for an analysis, such as "dsep", of a graph.
func Analysis(graph, name string, body any) Request {
	return Request{Method: http.MethodPost, Path: GraphPath(graph, "/"+name), Body: body}
}

func RunPath(id, suffix string) string {
	return "/v1/runs/" + url.PathEscape(id) + suffix
}

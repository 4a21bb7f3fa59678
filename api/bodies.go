package api

import (
	"bytes"
	"io"
	"net/http"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humachi"

	"collider/internal/base/fault"
)

// admitBody returns the middleware that prepares a request's body. If prepare
// calls awaitTurn, the request holds a turn for large bodies to its end.
func (s *server) admitBody(prepare func(r *http.Request, awaitTurn func() error) error) func(huma.Context, func(huma.Context)) {
	return func(ctx huma.Context, next func(huma.Context)) {
		r, w := humachi.Unwrap(ctx)
		var leave func()
		err := prepare(r, func() (err error) {
			leave, err = s.enter(r.Context(), s.bodies)
			return err
		})
		if leave != nil {
			defer leave()
		}
		if err != nil {
			s.fail(w, r, err)
			return
		}
		next(ctx)
	}
}

// awaitUpload refuses or delays a file before any of it is read.
func (s *server) awaitUpload(r *http.Request, awaitTurn func() error) error {
	limits := s.config.Limits
	if r.ContentLength > int64(limits.MaxUploadSize) {
		return tooLarge("--max-upload-size", "the upload is larger than "+limits.MaxUploadSize.String())
	}
	if r.ContentLength < 0 || r.ContentLength > int64(limits.LargeBody) {
		return awaitTurn()
	}
	return nil
}

// readJSON reads a body within the limits, before Huma decodes it into many
// times its size. Any content type is taken for JSON, so that curl -d works, and
// no body for {}.
func (s *server) readJSON(r *http.Request, awaitTurn func() error) error {
	limits := s.config.Limits
	oversized := func() error {
		return tooLarge("--max-request-size", "the request's body is larger than "+limits.MaxRequestSize.String())
	}
	if r.ContentLength > int64(limits.MaxRequestSize) {
		return oversized()
	}
	var text bytes.Buffer
	body := io.LimitReader(r.Body, int64(limits.MaxRequestSize)+1)
	size, err := text.ReadFrom(io.LimitReader(body, int64(limits.LargeBody)+1))
	if size > int64(limits.LargeBody) {
		if err := awaitTurn(); err != nil {
			return err
		}
		_, err = text.ReadFrom(body)
	}
	switch {
	case err != nil:
		return fault.New(fault.InvalidRequest, "the request's body broke off; send it again").Because(err)
	case int64(text.Len()) > int64(limits.MaxRequestSize):
		return oversized()
	case countValues(text.Bytes()) > limits.MaxRequestValues:
		return fault.Limit("--max-request-values", "the request's body has more than %d values; split it", limits.MaxRequestValues)
	case text.Len() == 0:
		text.WriteString("{}")
	}
	// Windows PowerShell and Notepad write a byte order mark.
	r.Body = io.NopCloser(bytes.NewReader(bytes.TrimPrefix(text.Bytes(), []byte("\xef\xbb\xbf"))))
	r.Header.Set("Content-Type", "application/json")
	return nil
}

// countValues counts the values of a JSON text without decoding it. An empty
// list or object counts twice.
func countValues(text []byte) int {
	values, inString := 1, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			inString = !inString
		case c == '\\':
			i++
		case !inString && (c == ',' || c == '[' || c == '{'):
			values++
		}
	}
	return values
}

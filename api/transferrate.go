package api

import (
	"errors"
	"io"
	"net/http"
	"os"
	"time"
)

// pace cuts off a client that sends its request or takes its reply too slowly,
// since it holds a turn, memory or a temporary file meanwhile. A fixed deadline
// would not do for an upload that takes an hour at a fair rate.
func (s *server) pace(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		limits, control := s.config.Limits, http.NewResponseController(w)
		full := allowance{left: limits.TransferGrace, most: limits.TransferGrace, rate: max(int64(limits.MinTransferRate), 1)}
		if r.ContentLength != 0 {
			// This bounds net/http's own reading of a body that nobody wanted.
			_ = control.SetReadDeadline(time.Now().Add(full.left))
			r.Body = &pacedBody{r.Body, full, control, exchangeOf(r.Context())}
		}
		_ = control.SetWriteDeadline(time.Time{})
		next.ServeHTTP(&pacedWriter{w, full, control}, r)
	})
}

// allowance is the time for which a transfer may still block. Waiting uses it
// up, and each byte earns some back.
type allowance struct {
	left, most time.Duration
	rate       int64
}

func (a *allowance) spend(setDeadline func(time.Time) error, transfer func([]byte) (int, error), bytes []byte) (int, error) {
	started := time.Now()
	_ = setDeadline(started.Add(a.left)) // fails only for a connection that the transfer will find closed
	n, err := transfer(bytes)
	a.left = min(a.left-time.Since(started)+time.Duration(int64(n)*int64(time.Second)/a.rate), a.most)
	return n, err
}

type pacedBody struct {
	io.ReadCloser
	allowance
	control  *http.ResponseController
	exchange *exchange
}

func (b *pacedBody) Read(bytes []byte) (int, error) {
	n, err := b.spend(b.control.SetReadDeadline, b.ReadCloser.Read, bytes)
	if errors.Is(err, io.EOF) {
		// From here net/http watches for a hang-up, and would take a deadline for one.
		_ = b.control.SetReadDeadline(time.Time{})
	} else if errors.Is(err, os.ErrDeadlineExceeded) {
		b.exchange.tooSlow.Store(true)
	}
	return n, err
}

type pacedWriter struct {
	http.ResponseWriter
	allowance
	control *http.ResponseController
}

func (w *pacedWriter) Write(bytes []byte) (written int, err error) {
	const piece = 32 << 10
	for err == nil && written < len(bytes) {
		var n int
		n, err = w.spend(w.control.SetWriteDeadline, w.ResponseWriter.Write, bytes[written:min(written+piece, len(bytes))])
		written += n
	}
	return written, err
}

// Unwrap serves http.ResponseController.
func (w *pacedWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

package console

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/dustin/go-humanize"
	"golang.org/x/term"

	"collider/internal/base/trace"
)

const (
	// Work that ends within firstDrawDelay shows no line, which would only flicker.
	firstDrawDelay = 300 * time.Millisecond
	redrawEvery    = 100 * time.Millisecond
	barWidth       = 20
)

// StatusLine is one line of a terminal that shows the progress of long work. It is
// safe for concurrent use.
type StatusLine struct {
	started time.Time

	mu       sync.Mutex
	out      io.Writer
	nextDraw time.Time
	width    int
}

// NewStatusLine returns a line that shows nothing unless out is a terminal.
func NewStatusLine(out io.Writer) *StatusLine {
	if file, ok := out.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		out = io.Discard
	}
	return &StatusLine{out: out, started: time.Now(), nextDraw: time.Now().Add(firstDrawDelay)}
}

// Show replaces the line with text and the time elapsed, unless it was drawn a moment ago.
func (l *StatusLine) Show(text string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if time.Now().Before(l.nextDraw) {
		return
	}
	text = fmt.Sprintf("%s  %v", text, time.Since(l.started).Truncate(time.Second))
	l.nextDraw = time.Now().Add(redrawEvery)
	l.width = max(l.width, len(text))
	_, _ = fmt.Fprintf(l.out, "\r%-*s", l.width, text)
}

// Clear erases the line. Later calls of Show draw nothing.
func (l *StatusLine) Clear() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.width > 0 {
		_, _ = fmt.Fprintf(l.out, "\r%*s\r", l.width, "")
	}
	l.out = io.Discard
}

// FormatProgress returns the phase, with a bar if the total is known and otherwise a count.
func FormatProgress(p trace.Progress) string {
	phase := cmp.Or(p.Phase, "starting")
	switch {
	case p.Total > 0:
		share := min(max(float64(p.Done)/float64(p.Total), 0), 1)
		return fmt.Sprintf("%s [%-*s] %d%%", phase, barWidth, strings.Repeat("=", int(share*barWidth)), int(share*100))
	case p.Done > 0:
		return phase + " " + humanize.Comma(p.Done)
	}
	return phase
}

// TrackUpload returns a reader that shows how many bytes have been read from upload.
func (l *StatusLine) TrackUpload(upload io.Reader) io.Reader {
	return &trackedUpload{Reader: upload, line: l}
}

type trackedUpload struct {
	io.Reader
	line *StatusLine
	sent uint64
}

func (u *trackedUpload) Read(buffer []byte) (int, error) {
	n, err := u.Reader.Read(buffer)
	u.sent += uint64(n)
	u.line.Show("upload " + humanize.IBytes(u.sent))
	return n, err
}

// Close passes on the call by which net/http closes the body of a request.
func (u *trackedUpload) Close() error {
	if closer, ok := u.Reader.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}

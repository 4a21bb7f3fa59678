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
	// Quick work shows no line, which would only flicker.
	quietStart  = 300 * time.Millisecond
	redrawEvery = 100 * time.Millisecond
	barWidth    = 20
)

// StatusLine is one line of a terminal that says how long work is going. It is
// safe for concurrent use.
type StatusLine struct {
	started time.Time

	mu    sync.Mutex
	out   io.Writer
	next  time.Time
	width int
}

// NewStatusLine returns a line that shows nothing unless out is a terminal.
func NewStatusLine(out io.Writer) *StatusLine {
	if file, ok := out.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		out = io.Discard
	}
	return &StatusLine{out: out, started: time.Now(), next: time.Now().Add(quietStart)}
}

func (l *StatusLine) Show(progress trace.Progress) { l.Say(SpellProgress(progress)) }

func (l *StatusLine) Say(text string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if time.Now().Before(l.next) {
		return
	}
	text = fmt.Sprintf("%s  %v", text, time.Since(l.started).Truncate(time.Second))
	l.next, l.width = time.Now().Add(redrawEvery), max(l.width, len(text))
	_, _ = fmt.Fprintf(l.out, "\r%-*s", l.width, text)
}

// Clear wipes the line for good.
func (l *StatusLine) Clear() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.width > 0 {
		_, _ = fmt.Fprintf(l.out, "\r%*s\r", l.width, "")
	}
	l.out = io.Discard
}

func SpellProgress(p trace.Progress) string {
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

// Count returns a reader that shows how much of an upload has gone.
func (l *StatusLine) Count(upload io.Reader) io.Reader {
	return &countedUpload{Reader: upload, line: l}
}

type countedUpload struct {
	io.Reader
	line *StatusLine
	sent uint64
}

func (u *countedUpload) Read(bytes []byte) (int, error) {
	n, err := u.Reader.Read(bytes)
	u.sent += uint64(n)
	u.line.Say("upload " + humanize.IBytes(u.sent))
	return n, err
}

// Close closes the upload if it can be, as net/http would have.
func (u *countedUpload) Close() error {
	if closer, ok := u.Reader.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}

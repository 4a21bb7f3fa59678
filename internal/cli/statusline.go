package cli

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

// statusLine is one line of a terminal that says how long work is going. It is
// safe for concurrent use.
type statusLine struct {
	started time.Time

	mu    sync.Mutex
	out   io.Writer
	next  time.Time
	width int
}

// newStatusLine returns a line that shows nothing unless out is a terminal.
func newStatusLine(out io.Writer) *statusLine {
	if file, ok := out.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		out = io.Discard
	}
	return &statusLine{out: out, started: time.Now(), next: time.Now().Add(quietStart)}
}

func (l *statusLine) show(progress trace.Progress) { l.say(spellProgress(progress)) }

func (l *statusLine) say(text string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if time.Now().Before(l.next) {
		return
	}
	text = fmt.Sprintf("%s  %v", text, time.Since(l.started).Truncate(time.Second))
	l.next, l.width = time.Now().Add(redrawEvery), max(l.width, len(text))
	_, _ = fmt.Fprintf(l.out, "\r%-*s", l.width, text)
}

// clear wipes the line for good.
func (l *statusLine) clear() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.width > 0 {
		_, _ = fmt.Fprintf(l.out, "\r%*s\r", l.width, "")
	}
	l.out = io.Discard
}

func spellProgress(p trace.Progress) string {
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

// count returns a reader that shows how much of an upload has gone.
func (l *statusLine) count(upload io.Reader) io.Reader {
	return &countedUpload{Reader: upload, line: l}
}

type countedUpload struct {
	io.Reader
	line *statusLine
	sent uint64
}

func (u *countedUpload) Read(bytes []byte) (int, error) {
	n, err := u.Reader.Read(bytes)
	u.sent += uint64(n)
	u.line.say("upload " + humanize.IBytes(u.sent))
	return n, err
}

// Close closes the upload if it can be, as net/http would have.
func (u *countedUpload) Close() error {
	if closer, ok := u.Reader.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}

package webtest

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"path"
	"strings"
	"sync/atomic"
	"testing"

	"collider/api/apitest"
	"collider/internal/base/fault"
	"collider/service/runs"
)

// outages are the ways in which a request about a run may fail for a while.
var outages = map[string]http.HandlerFunc{
	"busy":                 problemReply(http.StatusTooManyRequests, fault.Busy),
	"database unavailable": problemReply(http.StatusServiceUnavailable, fault.DatabaseUnavailable),
	"bad gateway":          func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadGateway) },
	"no reply":             func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
	"half a reply": func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", "100")
		_, _ = w.Write([]byte(`{"id": `))
	},
}

func problemReply(status int, code fault.Code) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", "1")
		w.WriteHeader(status)
		_, _ = w.Write([]byte(`{"code": "` + code + `", "detail": "try again shortly"}`))
	}
}

// flakyProxy stands between a page and its server. Until recovered is set, it
// answers every request about a run with an outage.
type flakyProxy struct {
	recovered atomic.Bool
	// run is the id of the run that the page polled last.
	run atomic.Value
	// The requests to cancel and to delete a run are counted, whether or not they get through.
	cancels, deletes atomic.Int32
}

// validateDuring starts a validation on a page whose polls meet an outage, and
// returns once the page says that it is waiting.
func validateDuring(t *testing.T, outage http.HandlerFunc) (*page, *flakyProxy) {
	t.Helper()
	p, proxy := newPage(t), &flakyProxy{}
	name := p.Import(staff)
	server, err := url.Parse(p.URL)
	p.must(err)
	forward := httputil.NewSingleHostReverseProxy(server)
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case !strings.HasPrefix(r.URL.Path, "/v1/runs/"):
			forward.ServeHTTP(w, r)
			return
		case r.Method == http.MethodGet:
			proxy.run.Store(path.Base(r.URL.Path))
		case r.Method == http.MethodPost:
			proxy.cancels.Add(1)
		default:
			proxy.deletes.Add(1)
		}
		if proxy.recovered.Load() {
			forward.ServeHTTP(w, r)
		} else {
			outage(w, r)
		}
	}))
	t.Cleanup(front.Close)
	p.mu.Lock()
	p.origin = front.URL
	p.mu.Unlock()

	p.open("rules", "graph", name, "rules", "FOR (p:Person) REQUIRE p.age >= 0")
	var shown string
	apitest.Eventually(t, "the page meets the outage", func() bool {
		shown = strings.Join(p.texts(".progress, [role=alert]"), " ")
		return shown != "" && !strings.HasPrefix(shown, "Starting")
	})
	if !strings.HasPrefix(shown, "Waiting for the server") {
		t.Fatalf("the page says %q", shown)
	}
	return p, proxy
}

// wantRunKept insists that the page has left its run to succeed.
func (f *flakyProxy) wantRunKept(p *page) {
	p.t.Helper()
	run := p.Await(f.run.Load().(string))
	if run.Status != runs.Succeeded || f.cancels.Load() > 0 || f.deletes.Load() > 0 {
		p.t.Errorf("the run has %s, after %d requests to cancel it and %d to delete it", run.Status, f.cancels.Load(), f.deletes.Load())
	}
}

func (f *flakyProxy) wantRunGone(p *page) {
	p.t.Helper()
	apitest.Eventually(p.t, "the run is gone", func() bool {
		return p.Do(http.MethodGet, "/v1/runs/"+f.run.Load().(string), nil).Status == http.StatusNotFound
	})
}

func TestPollingOutlastsAnOutage(t *testing.T) {
	for name, outage := range outages {
		t.Run(name, func(t *testing.T) {
			p, proxy := validateDuring(t, outage)
			proxy.wantRunKept(p)
			proxy.recovered.Store(true)
			p.want(".badge", "1 violation")
			proxy.wantRunGone(p)
		})
	}
}

func TestALongOutageEndsThePollingButNotTheRun(t *testing.T) {
	p, proxy := validateDuring(t, outages["busy"])
	call[bool](p, `() => {
		const now = performance.now.bind(performance);
		performance.now = () => now() + 61_000;
		return true;
	}`)
	p.see("[role=alert]", "lost sight of run "+proxy.run.Load().(string))
	// Trying again would start the work a second time.
	p.want("[data-part=result] button")
	proxy.wantRunKept(p)
}

func TestStopIsSentAgainDuringAnOutage(t *testing.T) {
	p, proxy := validateDuring(t, outages["busy"])
	call[bool](p, `() => document.querySelector(".progress button").click() ?? true`)
	apitest.Eventually(t, "the page asks a second time", func() bool { return proxy.cancels.Load() > 1 })
}

func TestLeavingTheViewDeletesItsRunOnceTheOutageIsOver(t *testing.T) {
	p, proxy := validateDuring(t, outages["busy"])
	call[bool](p, `() => document.querySelector("[data-view=graphs]").click() ?? true`)
	apitest.Eventually(t, "the page is refused", func() bool { return proxy.deletes.Load() > 0 })
	proxy.recovered.Store(true)
	proxy.wantRunGone(p)
}

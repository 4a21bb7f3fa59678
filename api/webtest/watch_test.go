package webtest

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// watch follows what a tab does behind the page: its requests and its console.
type watch struct {
	origin string

	mu sync.Mutex
	// routes holds the last part of the path of each request to the API.
	routes []string
	faults []string
	// stubs holds replies that stand in for the server's, by path.
	stubs map[string]any
}

func (w *watch) event(ctx context.Context, event any) {
	w.mu.Lock()
	defer w.mu.Unlock()
	switch event := event.(type) {
	case *fetch.EventRequestPaused:
		route, own := strings.CutPrefix(event.Request.URL, w.origin+"/")
		if !own {
			w.faults = append(w.faults, "a request to "+event.Request.URL)
		} else if strings.HasPrefix(route, "v1/") {
			w.routes = append(w.routes, path.Base(route))
		}
		go release(ctx, event.RequestID, own, w.stubs["/"+route])
	case *runtime.EventExceptionThrown:
		w.faults = append(w.faults, fmt.Sprintf("an exception: %s %+v", event.ExceptionDetails.Text, event.ExceptionDetails.Exception))
	case *runtime.EventConsoleAPICalled:
		if event.Type == "error" {
			text, _ := json.Marshal(event.Args)
			w.faults = append(w.faults, "console.error: "+string(text))
		}
	case *log.EventEntryAdded:
		// Chromium logs every error reply, also those of the API that a test provokes.
		answered := event.Entry.Source == "network" && strings.Contains(event.Entry.URL, "/v1/")
		if event.Entry.Level == "error" && (!answered || strings.Contains(event.Entry.Text, "status of 500")) {
			w.faults = append(w.faults, "on the console: "+event.Entry.Text+" "+event.Entry.URL)
		}
	}
}

// release lets a request go on, answers it with a stub, or aborts it. It fails
// only for a request that the page has dropped meanwhile.
func release(ctx context.Context, id fetch.RequestID, own bool, stub any) {
	switch {
	case !own:
		_, _ = chromedp.Call(ctx, fetch.FailRequest, fetch.FailRequestParams{RequestID: id, ErrorReason: network.ErrorReasonBlockedByClient})
	case stub != nil:
		body, _ := json.Marshal(stub)
		_, _ = chromedp.Call(ctx, fetch.FulfillRequest, fetch.FulfillRequestParams{RequestID: id, ResponseCode: http.StatusOK, Body: body})
	default:
		_, _ = chromedp.Call(ctx, fetch.ContinueRequest, fetch.ContinueRequestParams{RequestID: id})
	}
}

func (w *watch) stub(path string, reply any) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.stubs[path] = reply
}

// take empties one of the watch's lists, and returns what it held.
func (w *watch) take(list *[]string) []string {
	w.mu.Lock()
	defer w.mu.Unlock()
	taken := slices.Clone(*list)
	*list = nil
	return taken
}

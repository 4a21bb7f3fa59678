// Package webtest drives the workbench in headless Chromium, against a real Neo4j.
package webtest

import (
	"context"
	"os"
	"os/exec"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"collider/internal/testkit/testdb"
)

// patience bounds every wait. Only a failing test waits that long.
const patience = 90 * time.Second

// stopBrowser is set once a test has started Chromium.
var stopBrowser = func() {}

func TestMain(m *testing.M) {
	defer func() { stopBrowser() }()
	testdb.Main(m)
}

func browserPath() string {
	if path := os.Getenv("COLLIDER_TEST_BROWSER"); path != "" {
		return path
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
}

var startBrowser = sync.OnceValues(func() (context.Context, error) {
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]),
		chromedp.ExecPath(browserPath()), chromedp.DisableGPU, chromedp.StartTimeout(patience),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		// Whatever Chromium would fetch for itself finds no host.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	browser, closeBrowser := chromedp.NewContext(allocator)
	stopBrowser = func() {
		closeBrowser()
		stop()
	}
	return browser, chromedp.Do(browser)
})

// browser returns the one Chromium of this package, or skips the test if there is none.
func browser(t testing.TB) context.Context {
	t.Helper()
	if browserPath() == "" {
		t.Skip("no browser: install Chromium, or name one in COLLIDER_TEST_BROWSER")
	}
	ctx, err := startBrowser()
	if err != nil {
		t.Fatalf("could not start %s: %v", browserPath(), err)
	}
	return ctx
}

package webtest

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"collider/api/apitest"
	"collider/examples"
)

// page is a tab on a server of its own. Its test fails on a console error, and
// on a request to anywhere else, which is aborted.
type page struct {
	*apitest.Server
	*watch
	t   testing.TB
	ctx context.Context
}

func newPage(t testing.TB, adjust ...func(*apitest.Config)) *page {
	t.Helper()
	parent := browser(t)
	server := apitest.Start(t, adjust...)
	ctx, closeTab := chromedp.NewContext(parent)
	p := &page{server, &watch{origin: server.URL, stubs: map[string]any{}}, t, ctx}
	t.Cleanup(func() {
		closeTab()
		for _, fault := range p.take(&p.faults) {
			t.Error(fault)
		}
	})
	p.must(chromedp.Listen(ctx, func(event any) { p.event(ctx, event) }))
	_, err := chromedp.Call(ctx, fetch.Enable, fetch.EnableParams{})
	p.must(err)
	p.do(chromedp.EmulateViewport(1280, 800))
	return p
}

func (p *page) must(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}

func (p *page) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	p.must(chromedp.Do(ctx, steps...))
}

// example stores one of the examples' graphs under a new name.
func (p *page) example(file string) string {
	p.t.Helper()
	return p.Import(p.exampleText(file))
}

func (p *page) exampleText(file string) string {
	p.t.Helper()
	content, err := examples.Files.ReadFile(file)
	p.must(err)
	return string(content)
}

// open loads a view afresh, with the names and values of its fields in turn.
func (p *page) open(view string, fields ...string) {
	p.t.Helper()
	params := url.Values{}
	for pair := range slices.Chunk(fields, 2) {
		params.Add(pair[0], pair[1])
	}
	p.do(chromedp.Navigate("about:blank"), chromedp.Navigate(p.origin+"/#"+view+"?"+params.Encode()))
}

// call returns what a JavaScript function gives for some arguments.
func call[T any](p *page, function string, arguments ...any) T {
	p.t.Helper()
	list, err := json.Marshal(append([]any{}, arguments...))
	p.must(err)
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](fmt.Sprintf("(%s)(...%s)", function, list), chromedp.EvalAwaitPromise))
	p.must(err)
	return value
}

// until waits for the page to be at rest and a condition to hold.
func (p *page) until(check func() (holds bool, otherwise string)) {
	p.t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(10 * time.Millisecond) {
		holds, otherwise := false, "the page stays busy"
		if call[bool](p, `() => !document.querySelector("[aria-busy]") || !!document.querySelector("dialog")`) {
			holds, otherwise = check()
		}
		if holds {
			return
		}
		if time.Now().After(deadline) {
			p.t.Fatalf("%s; the page reads:\n%.3000s", otherwise, call[string](p, `() => document.querySelector("[role=main]").innerText`))
		}
	}
}

// texts returns the text of each visible element that a selector matches; for a node of a drawing, its name.
func (p *page) texts(selector string) []string {
	p.t.Helper()
	return call[[]string](p, `(selector) => [...document.querySelectorAll(selector)]
		.filter((e) => e.checkVisibility() && getComputedStyle(e).display !== "none").map((e) =>
		e.matches(".node") ? e.querySelector("text").textContent : e.matches(".edge") ? e.querySelector("title").textContent :
		e.matches("textarea") ? e.value : e.innerText.replace(/\s+/g, " ").trim())`, selector)
}

// want waits until the elements that a selector matches have exactly these texts, in any order.
func (p *page) want(selector string, texts ...string) {
	p.t.Helper()
	p.until(func() (bool, string) {
		got := p.texts(selector)
		same := slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(texts)))
		return same, fmt.Sprintf("%s is %q, want %q", selector, got, texts)
	})
}

// see waits until an element that a selector matches has a text in it.
func (p *page) see(selector, text string) {
	p.t.Helper()
	p.until(func() (bool, string) {
		got := p.texts(selector)
		found := slices.ContainsFunc(got, func(one string) bool { return strings.Contains(one, text) })
		return found, fmt.Sprintf("%s is %q, want %q in it", selector, got, text)
	})
}

// click puts the mouse on the first visible element that a selector matches and that has a text in it.
func (p *page) click(selector, text string) {
	p.t.Helper()
	var at []float64
	p.until(func() (bool, string) {
		at = call[[]float64](p, `(selector, text) => {
			const e = [...document.querySelectorAll(selector)].find((e) => e.checkVisibility() && e.textContent.includes(text));
			e?.scrollIntoView({block: "nearest"});
			const box = e?.getBoundingClientRect(), at = box && [box.x + box.width / 2, box.y + box.height / 2];
			return at && e.contains(document.elementFromPoint(...at)) ? at : [];
		}`, selector, text)
		return len(at) > 0, fmt.Sprintf("no %s with %q can be clicked", selector, text)
	})
	p.do(chromedp.MouseClickXY(at[0], at[1]))
}

func (p *page) clickNode(id string) {
	p.t.Helper()
	p.click(fmt.Sprintf(".node[data-id=%q]", id), "")
}

// fill replaces the text of a field.
func (p *page) fill(selector, text string) {
	p.t.Helper()
	p.click(selector, "")
	call[bool](p, `() => document.activeElement.select() ?? true`)
	_, err := chromedp.Call(p.ctx, input.InsertText, input.InsertTextParams{Text: text})
	p.must(err)
}

func (p *page) press(keys string) {
	p.t.Helper()
	p.do(chromedp.KeyEvent(keys))
}

// choose gives files, as names and contents in turn, to the import button.
func (p *page) choose(files ...string) {
	p.t.Helper()
	var paths []string
	folder := p.t.TempDir()
	for pair := range slices.Chunk(files, 2) {
		paths = append(paths, filepath.Join(folder, pair[0]))
		p.must(os.WriteFile(filepath.Join(folder, pair[0]), []byte(pair[1]), 0o600))
	}
	p.see(".dropzone", "Import a file")
	p.do(chromedp.SetUploadFiles(chromedp.CSS("input[type=file]"), paths))
}

// download clicks a button, and returns the file of that name that it saves.
func (p *page) download(label, name string) string {
	p.t.Helper()
	folder := p.t.TempDir()
	behavior := cdpbrowser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder}
	_, err := chromedp.CallBrowser(p.ctx, cdpbrowser.SetDownloadBehavior, behavior)
	p.must(err)
	p.click("button", label)
	var content []byte
	p.until(func() (bool, string) {
		content, _ = os.ReadFile(filepath.Join(folder, name))
		return len(content) > 0, name + " was not saved"
	})
	return string(content)
}

// requests returns the routes that the page calls during an action and until it is at rest.
func (p *page) requests(action func()) []string {
	p.t.Helper()
	atRest := func() (bool, string) { return true, "" }
	p.until(atRest)
	p.take(&p.routes)
	action()
	p.until(atRest)
	return p.take(&p.routes)
}

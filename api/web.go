package api

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"net/http"
	"path"
	"time"

	"github.com/danielgtaylor/huma/v2"
	swagger "github.com/swaggest/swgui/v5/static"
	"github.com/vearutop/statigz"
)

//go:embed web
var webFiles embed.FS

// These content security policies let the pages run only their own files, talk only to
// this server, and never be framed. The reference page also needs data: URLs for its icons.
const (
	contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; " +
		"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; img-src 'self'"
	referencePolicy = contentPolicy + " data:"
)

// mediaTypes stands in for the system's table, which on Windows may give a script
// the type text/plain.
var mediaTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}

// referenceSections orders the reference page.
var referenceSections = []*huma.Tag{
	{Name: tagGraphs, Description: "Start here: importing `examples/commute.csv` as `example` makes the other routes' examples work."},
	{Name: tagCausal}, {Name: tagRules}, {Name: tagDiscovery}, {Name: tagSimilarity}, {Name: tagExplore}, {Name: tagRuns},
}

// routeWeb serves the workbench and the reference page.
func (s *server) routeWeb() {
	s.huma.OpenAPI().Tags = referenceSections

	s.router.Get("/", webFile("web/index.html", contentPolicy))
	s.router.Get("/docs", webFile("web/reference.html", referencePolicy))
	_ = fs.WalkDir(webFiles, "web", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && path.Ext(name) != ".html" {
			s.router.Get("/assets"+name[len("web"):], webFile(name, contentPolicy))
		}
		return err
	})
	swaggerFiles := http.StripPrefix("/docs", statigz.FileServer(swagger.FS))
	s.router.Get("/docs/swagger-ui.css", swaggerFiles.ServeHTTP)
	s.router.Get("/docs/swagger-ui-bundle.js", swaggerFiles.ServeHTTP)
}

// webFile serves an embedded file. Browsers ask each time whether it has changed,
// so that an upgrade never leaves them with a mix of versions.
func webFile(name, policy string) http.HandlerFunc {
	content, _ := webFiles.ReadFile(name)
	etag := fmt.Sprintf(`"%.12x"`, sha256.Sum256(content))
	return func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Type", mediaTypes[path.Ext(name)])
		header.Set("Content-Security-Policy", policy)
		header.Set("Referrer-Policy", "no-referrer")
		header.Set("Cache-Control", "no-cache")
		header.Set("ETag", etag)
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(content))
	}
}

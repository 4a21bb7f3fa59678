package api

import (
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"collider/internal/base/fault"
)

// guard admits a client by its token or, on a server that has none, refuses the
// requests that another site's page makes from the user's browser.
func (s *server) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case isPublic(r):
		case s.config.Token != "":
			if !s.hasToken(r) {
				s.fail(w, r, fault.New(fault.Unauthorized,
					"this server needs its token: send it as \"Authorization: Bearer TOKEN\", or set COLLIDER_TOKEN for the commands"))
				return
			}
		case !s.isOwnHost(r.Host):
			unknown := fault.New(fault.Unauthorized,
				"a server without a token does not answer as %q; use its IP address, set COLLIDER_TOKEN, or add the name to --allowed-hosts", r.Host)
			unknown.Setting = "--allowed-hosts"
			refuse(w, http.StatusForbidden, unknown)
			return
		case isFromOtherSite(r):
			refuse(w, http.StatusForbidden, fault.New(fault.Unauthorized, "a server without a token takes no requests from the pages of other sites"))
			return
		}
		next.ServeHTTP(w, r)
	})
}

// isPublic reports whether a request is for a health route or a static file.
func isPublic(r *http.Request) bool {
	private := func(prefix string) bool { return strings.HasPrefix(r.URL.Path, prefix) }
	return (r.Method == http.MethodGet || r.Method == http.MethodHead) && !slices.ContainsFunc([]string{"/v1", "/metrics", "/openapi"}, private)
}

// hasToken compares digests, so that the time taken hides the token's length too.
func (s *server) hasToken(r *http.Request) bool {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	given, wanted := sha256.Sum256([]byte(strings.TrimSpace(token))), sha256.Sum256([]byte(s.config.Token))
	return subtle.ConstantTimeCompare(given[:], wanted[:]) == 1 && strings.EqualFold(scheme, "Bearer")
}

// isOwnHost stops DNS rebinding, by which a site points a name of its own at
// this server. Nobody can do that with an IP address or with localhost.
func (s *server) isOwnHost(host string) bool {
	name := strings.TrimSuffix(strings.ToLower((&url.URL{Host: host}).Hostname()), ".")
	_, notAddress := netip.ParseAddr(name)
	return notAddress == nil || name == "localhost" ||
		slices.ContainsFunc(s.config.AllowedHosts, func(allowed string) bool { return strings.EqualFold(allowed, name) })
}

// isFromOtherSite lets a link through, since its page cannot read the reply.
func isFromOtherSite(r *http.Request) bool {
	site := r.Header.Get("Sec-Fetch-Site")
	if origin := r.Header.Get("Origin"); origin != "" && site != "same-origin" {
		address, err := url.Parse(origin)
		return err != nil || !strings.EqualFold(address.Host, r.Host)
	}
	followsLink := r.Method == http.MethodGet && r.Header.Get("Sec-Fetch-Dest") == "document"
	return (site == "cross-site" || site == "same-site") && !followsLink
}

package apitest

import (
	"net/http"
	"strconv"
	"strings"
)

// Metric returns the value of a series, such as collider_lane_working{lane="heavy"}, or 0.
func (s *Server) Metric(series string) float64 {
	s.t.Helper()
	for line := range strings.Lines(string(s.Do(http.MethodGet, "/metrics", nil).OK().Body)) {
		if text, found := strings.CutPrefix(line, series+" "); found {
			value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
			must(s.t, err)
			return value
		}
	}
	return 0
}

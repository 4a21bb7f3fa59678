package pattern_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/rules/ruletest"
	"collider/internal/similarity/pattern"
)

const sharedAreas = "FOR (a)<-[:AREA]-(p)-[:IN]->(v)<-[:IN]-(q) REQUIRE (q)-[:AREA]->(a)"

func dependencies(t *testing.T, text string) []pattern.Dependency {
	t.Helper()
	converted, err := pattern.Dependencies(ruletest.Parse(t, text))
	if err != nil {
		t.Fatal(err)
	}
	return converted
}

func TestDerive(t *testing.T) {
	for _, c := range []struct {
		name, pattern, constraints string
		want                       []string
		warning                    string
	}{
		{
			name: "the paper's figure 2", pattern: "a/b",
			constraints: "FOR (v1)-[:a]->(v2)-[:b]->(v3)-[:c]->(v4) REQUIRE (v1)-[:b]->(v4)",
			want:        []string{"a/b", "a/b/[c]", "skip(a/b)", "skip(a/b)/[c]", "a/[^a]/b", "a/[^a]/b/[c]"},
		},
		{
			name: "a sub-path that runs against the arrows", pattern: "^AREA", constraints: sharedAreas,
			want: []string{"^AREA", "^AREA/[IN]", "^AREA/[IN/^IN]", "^AREA/[skip(IN/^IN)]"},
		},
		{name: "no sub-path has the concluded type", pattern: "IN/^IN", constraints: sharedAreas, want: []string{"IN/^IN"}},
		{
			name: "a trivial constraint", pattern: "a/b", want: []string{"a/b"}, warning: "trivial",
			constraints: "FOR (x)-[:a]->(y)-[:b]->(z) REQUIRE (x)-[:a]->(y)",
		},
		{
			name: "the conclusion's type is not in the premise", pattern: "a/b", want: []string{"a/b"}, warning: "no edge of the type",
			constraints: "FOR (x)-[:a]->(y)-[:b]->(z) REQUIRE (x)-[:c]->(z)",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			ctx, record := trace.Start(t.Context())
			derived, err := pattern.Derive(ctx, parse(t, c.pattern), dependencies(t, c.constraints), limits)
			if err != nil {
				t.Fatal(err)
			}
			var got []string
			for _, p := range derived {
				got = append(got, p.String())
			}
			slices.Sort(c.want[1:])
			if diff := cmp.Diff(c.want, got); diff != "" {
				t.Error(diff)
			}
			if warnings := strings.Join(record.Warnings(), "\n"); (warnings == "") != (c.warning == "") || !strings.Contains(warnings, c.warning) {
				t.Errorf("got the warnings %q, want %q", warnings, c.warning)
			}
		})
	}
}

func TestDeriveRefuses(t *testing.T) {
	star := "FOR (x)-[:a]->(y)"
	for i := range 40 {
		star += fmt.Sprintf(", (x)-[:b%d]->()", i)
	}
	for _, c := range []struct {
		pattern, constraints string
		code                 fault.Code
		says                 string
	}{
		{"[AREA]", sharedAreas, fault.InvalidPattern, "simple"},
		{"a", "FOR (x)-[:a]->(y)<-[:b]-(x) REQUIRE (y)-[:a]->(x)", fault.InvalidRule, "cycle"},
		{"a", "FOR (x)-[:a]->(y) REQUIRE (y)-[:a]->(x)-[:b]->(y)", fault.InvalidRule, "2 edges"},
		{"a", "FOR (x)-[:a]->(y) REQUIRE (y)-[:a]->(z)", fault.InvalidRule, "not in the source"},
		{"a", "FOR (x)-[:a]->(y) REQUIRE false", fault.InvalidRule, "no edge"},
		{"a", "FOR (x)-[]->(y) REQUIRE (y)-[:a]->(x)", fault.InvalidRule, "no type"},
		{"a", star + " REQUIRE (y)-[:a]->(x)", fault.LimitExceeded, "--max-derived-patterns"},
		{strings.Repeat("AREA/^AREA/", 50) + "AREA", sharedAreas, fault.LimitExceeded, "--max-derived-patterns"},
	} {
		constraints, err := pattern.Dependencies(ruletest.Parse(t, c.constraints))
		if err == nil {
			_, err = pattern.Derive(t.Context(), parse(t, c.pattern), constraints, limits)
		}
		if fault.CodeOf(err) != c.code || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%.20s with %.60s: got %v, want %s with %q", c.pattern, c.constraints, err, c.code, c.says)
		}
	}
}

func TestTranslate(t *testing.T) {
	for _, c := range []struct{ pattern, inverse, want string }{
		{"^IN/AREA/^AREA/IN", "FOR (p)-[:IN]->(v)-[:COVERS]->(a) REQUIRE (p)-[:AREA]->(a)", "^IN/skip(IN/COVERS)/skip(^COVERS/^IN)/IN"},
		{"F*/[F]", "FOR (x)<-[:a]-(y)-[:b]->(z), (y)-[:c]->()-[:d]->() REQUIRE (x)-[:F]->(z)", "skip(^a/[c/d]/b)*/[skip(^a/[c/d]/b)]"},
		{"F", "FOR (x)-[:a]->(y) REQUIRE (x)-[:F]->(y); FOR (x)-[:b]->(y) REQUIRE (y)-[:F]->(x)", "skip(a|^b)"},
		{"F", "FOR (x)-[:a]->() REQUIRE (x)-[:F]->(x)", "skip([a])"},
		{"F|G", "FOR (x)-[:a]->(y) REQUIRE (x)-[:F]->(y), (x)-[:G]->(y)", "skip(a)|skip(a)/skip(())"},
	} {
		got, err := pattern.Translate(parse(t, c.pattern), dependencies(t, c.inverse), limits)
		if err != nil || got.String() != c.want {
			t.Errorf("%s: got %v (%v), want %s", c.pattern, got, err, c.want)
		}
	}
}

func TestTranslateRefuses(t *testing.T) {
	for inverse, says := range map[string]string{
		"FOR (x)-[:a]->(y) WHERE x.n = 1 REQUIRE (x)-[:F]->(y)":                  "WHERE",
		"FOR (x)-[:a]->(), (y) REQUIRE (x)-[:F]->(y)":                            "several parts",
		"FOR (x)-[:a]->(y)-[:a]->(x) REQUIRE (x)-[:F]->(y)":                      "cycle",
		strings.Repeat("FOR (x)-[:a]->()-[:b]->(y) REQUIRE (x)-[:F]->(y);", 101): "--max-pattern-steps",
	} {
		_, err := pattern.Translate(parse(t, "F"), dependencies(t, inverse), limits)
		if err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%.60s: got %v, want %q", inverse, err, says)
		}
	}
}

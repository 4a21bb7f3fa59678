// Package miningtest runs discovery for tests and benchmarks.
package miningtest

import (
	"testing"

	"collider/internal/base/settings"
	"collider/internal/graph"
	"collider/internal/rules"
	"collider/internal/rules/mining"
)

// Options returns those of a request that gives none, changed by each of adjust.
func Options(adjust ...func(*mining.Options)) mining.Options {
	options := mining.Options{
		PatternOptions: mining.PatternOptions{MaxEdges: 2},
		Kind:           mining.GED, MaxPremises: 2, MinMatches: 10, MinConfidence: 1, TopValues: 5, Alpha: 0.5,
	}
	for _, change := range adjust {
		change(&options)
	}
	return options
}

// Load reads a graph that must be readable.
func Load(t testing.TB, source graph.Source) *mining.Graph {
	t.Helper()
	g, err := mining.Load(source)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// Discover runs a discovery that must succeed, under the default limits.
func Discover(t testing.TB, g *mining.Graph, options mining.Options) *mining.Result {
	t.Helper()
	result, err := mining.Discover(t.Context(), g, options, settings.Defaults[mining.Limits]())
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// Rules returns the rules of a result, without their names.
func Rules(result *mining.Result) []rules.Rule {
	ruleSet := make([]rules.Rule, len(result.Rules))
	for i, found := range result.Rules {
		ruleSet[i] = found.Rule
		ruleSet[i].Name = ""
	}
	return ruleSet
}

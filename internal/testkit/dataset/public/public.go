// Package public reads the public property graphs, for tests and benchmarks.
package public

import (
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"collider/internal/format"
	"collider/internal/graph"
	"collider/internal/study/robustness"
	"collider/internal/testkit/dataset"
)

// Citeseer returns the citation graph that comes with GraMi.
func Citeseer(t testing.TB) *graph.Graph {
	return read(t, "citeseer", func(table string) string { return table })
}

// FourArea returns the part of DBLP on which PathSim was evaluated.
func FourArea(t testing.TB) *graph.Graph {
	t.Helper()
	g, err := robustness.ReadFourArea(t.Context(), dataset.Path(t, "four-area"))
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// LDBC returns the test data of the LDBC Social Network Benchmark.
func LDBC(t testing.TB) *graph.Graph {
	capital := regexp.MustCompile("[A-Z]")
	return read(t, "ldbc", func(table string) string {
		if parts := strings.Split(table, "_"); len(parts) > 1 {
			return "relationships:" + strings.ToUpper(capital.ReplaceAllString(parts[1], "_$0"))
		}
		return nodesOf(strings.Replace(table, "class", "Class", 1))
	})
}

func nodesOf(table string) string { return "nodes:" + strings.ToUpper(table[:1]) + table[1:] }

func read(t testing.TB, folder string, roleOf func(table string) string) *graph.Graph {
	t.Helper()
	var files []format.File
	for _, path := range dataset.Glob(t, folder+"/*.csv*") {
		table, _, _ := strings.Cut(filepath.Base(path), ".")
		files = append(files, format.FileAt(path, roleOf(table)))
	}
	g, err := format.Load(t.Context(), files...)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// Times returns copies of a graph side by side. Each copy has text values of its
// own, so that what was unique stays so.
func Times(g *graph.Graph, copies int) graph.Source {
	return func(sink graph.Sink) error {
		for i := range copies {
			suffix, offset := strconv.Itoa(i), int32(i*len(g.Nodes))
			for _, node := range g.Nodes {
				properties := make(graph.Properties, len(node.Properties))
				for name, value := range node.Properties {
					if text, ok := value.(string); ok {
						value = text + suffix
					}
					properties[name] = value
				}
				if err := sink.AddNode(graph.Node{ID: node.ID + suffix, Labels: node.Labels, Properties: properties}); err != nil {
					return err
				}
			}
			for _, e := range g.Edges {
				if err := sink.AddEdge(graph.Edge{From: e.From + offset, To: e.To + offset, Type: e.Type}); err != nil {
					return err
				}
			}
		}
		return nil
	}
}

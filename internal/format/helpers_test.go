package format

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"collider/internal/base/settings"
	"collider/internal/base/trace"
	"collider/internal/graph"
)

var defaults = settings.Defaults[Limits]()

func single(content string) []File { return []File{FileOf("file", "", content)} }

// parts takes roles and contents in turn. Each file is named by its place.
func parts(pairs ...string) (files []File) {
	for i := 0; i < len(pairs); i += 2 {
		files = append(files, FileOf(fmt.Sprint("file", i/2+1), pairs[i], pairs[i+1]))
	}
	return files
}

type reading struct {
	graph.Graph
	format, warnings string
	columns          []Column
	err              error
}

func read(t testing.TB, files []File, options Options, limits Limits) (r reading) {
	ctx, record := trace.Start(t.Context())
	report, err := Read(ctx, files, options, limits, &r.Graph)
	r.format, r.columns, r.err = report.Format, report.Columns, err
	r.warnings = strings.Join(record.Warnings(), "\n")
	return r
}

func written(t testing.TB, format string, g *graph.Graph) (string, error) {
	var out bytes.Buffer
	err := Write(t.Context(), &out, format, g.Send)
	return out.String(), err
}

// describe spells a graph in a fixed order: "a b{"latent": true} | a->b". It
// leaves out the label and the name that every causal node has.
func describe(g *graph.Graph) string {
	spell := func(properties graph.Properties) string {
		return strings.TrimPrefix(asJSON(properties), "{}")
	}
	var nodes, edges []string
	for _, node := range g.Nodes {
		labels, properties := ":"+strings.Join(slices.Sorted(slices.Values(node.Labels)), ":"), graph.Properties{}
		causal := labels == ":Variable" && node.Properties[graph.Name] == node.ID
		for name, value := range node.Properties {
			if !causal || name != graph.Name {
				properties[name] = value
			}
		}
		if causal {
			labels = ""
		}
		nodes = append(nodes, node.ID+labels+spell(properties))
	}
	for _, edge := range g.Edges {
		from, to, arrow := g.Nodes[edge.From].ID, g.Nodes[edge.To].ID, "-"+edge.Type+"->"
		if mark := g.Class.MarkOf(edge.Type); mark.Type() == edge.Type {
			if arrow = mark.String(); mark.IsSymmetric() {
				from, to = min(from, to), max(from, to)
			}
		}
		edges = append(edges, from+arrow+to+spell(edge.Properties))
	}
	slices.Sort(nodes)
	slices.Sort(edges)
	if !g.Class.IsDAG() {
		nodes = slices.Insert(nodes, 0, string(g.Class)+":")
	}
	return strings.TrimSpace(strings.Join(nodes, " ") + " | " + strings.Join(edges, " "))
}

// asJSON spells properties as the JSON writer does, which shows the type of each value.
func asJSON(properties graph.Properties) string {
	var out strings.Builder
	g := graph.Graph{Nodes: []graph.Node{{Properties: properties}}}
	if err := Write(context.Background(), &out, "json", g.Send); err != nil {
		panic(err)
	}
	_, rest, _ := strings.Cut(out.String(), `"properties": `)
	spelled, _, _ := strings.Cut(rest, "}\n")
	return spelled
}

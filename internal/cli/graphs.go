package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"collider/api"
	"collider/internal/cli/client"
	"collider/internal/cli/console"
	"collider/internal/graph"
)

type attachCommand struct {
	client.Client
	Graph        string            `arg:"" help:"Name for the graph."`
	Labels       []string          `placeholder:"LABEL" help:"Labels of its nodes (default: all)."`
	EdgeTypes    []string          `placeholder:"TYPE" help:"Types of its edges (default: all)."`
	IDProperty   string            `name:"id-property" xor:"ids" placeholder:"PROPERTY" help:"Property that identifies every node."`
	IDProperties map[string]string `name:"id-properties" xor:"ids" mapsep:"," placeholder:"LABEL=PROPERTY,..." help:"Key of each label (default: from the constraints)."`
	Class        graph.Class       `help:"What the edge types mean to causal queries: dag (the default), pdag, mag, pag or undirected."`
	Writable     bool              `help:"Let repairs write to the data."`
}

func (a *attachCommand) Run(ctx context.Context, c *console.Console) error {
	attachment := api.Attachment{
		Labels: a.Labels, EdgeTypes: a.EdgeTypes, IDProperty: a.IDProperty, IDProperties: a.IDProperties, Writable: a.Writable, Class: a.Class,
	}
	if len(a.Labels) > 0 && len(a.EdgeTypes) > 0 {
		// Released scripts rely on this default, in this form of the command.
		attachment.PreferredIDProperty = "id"
	}
	request := client.Request{Method: http.MethodPut, Path: client.GraphPath(a.Graph, "/attachment"), Body: attachment, Async: true}
	return client.Show(ctx, c, a.Client, request, func(g *api.StoredGraph) { printStored(c, g) })
}

func printStored(c *console.Console, g *api.StoredGraph) {
	c.Printf("%s: %s\n", g.Name, formatSize(g.Graph))
}

// formatSize gives the counts, and the class unless it is the usual one.
func formatSize(g api.Graph) string {
	if g.Class.IsDAG() {
		return console.GraphSize(g.Nodes, g.Edges)
	}
	return console.GraphSize(g.Nodes, g.Edges) + ", class " + string(g.Class)
}

type graphsCommand struct {
	client.Client
	Graph string `arg:"" optional:"" help:"Name of the graph to describe."`
}

func (g *graphsCommand) Run(ctx context.Context, c *console.Console) error {
	if g.Graph != "" {
		request := client.Request{Method: http.MethodGet, Path: client.GraphPath(g.Graph, ""), Graph: g.Graph}
		return client.Show(ctx, c, g.Client, request, func(d *api.GraphDetail) { printDetail(c, d) })
	}
	return client.Show(ctx, c, g.Client, client.Get("/v1/graphs"), func(list *api.GraphList) {
		if len(list.Graphs) == 0 {
			c.Printf("No graphs yet. Add one with: collider import NAME FILE\n")
			return
		}
		table := console.NewTable("name", "kind", "version", "nodes", "edges", "acyclic", "class")
		for _, listed := range list.Graphs {
			table.Add(listed.Name, listed.Kind, int(listed.Version), listed.Nodes, listed.Edges, listed.Acyclic, string(listed.Class))
		}
		c.Printf("%s", table)
	})
}

func printDetail(c *console.Console, d *api.GraphDetail) {
	c.Printf("%s (%s, version %d): %s\n", d.Name, d.Kind, d.Version, formatSize(d.Graph))
	for _, role := range graph.Roles {
		if len(d.Marks[role]) > 0 {
			c.Printf("%s: %s\n", role, c.Set(d.Marks[role]))
		}
	}
	if !d.Acyclic {
		c.Printf("cycle: %s\n", c.Chain(d.Cycle))
	}
	printCounts := func(table *console.Table, counts map[string]int, properties map[string][]string) {
		for _, name := range slices.Sorted(maps.Keys(counts)) {
			table.Add(name, counts[name], strings.Join(properties[name], ", "))
		}
		if len(counts) > 0 {
			c.Printf("\n%s", table)
		}
	}
	printCounts(console.NewTable("label", "nodes", "properties"), d.Labels, d.NodeProperties)
	printCounts(console.NewTable("type", "edges", "properties"), d.EdgeTypes, d.EdgeProperties)
}

type exportCommand struct {
	client.Client
	Graph  string `arg:"" help:"Name of the graph."`
	Format string `help:"json, dagitty, dot, graphml, csv, tables (a zip), mermaid, tetrad or svg. By default the extension of --output, or json."`
	Output string `short:"o" placeholder:"FILE" help:"File to write, in place of the standard output."`
}

func (e *exportCommand) Run(ctx context.Context, c *console.Console) error {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(e.Output), "."))
	format := cmp.Or(e.Format, map[string]string{"zip": "tables", "mmd": "mermaid"}[extension], extension, "json")
	response, err := e.Send(ctx, client.Get(client.GraphPath(e.Graph, "/export?format="+url.QueryEscape(format))))
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	return writeOutput(c, e.Output, func(w io.Writer) error {
		_, err := io.Copy(w, response.Body)
		return err
	})
}

// writeOutput calls write with the file that --output names, or without one with the standard output.
func writeOutput(c *console.Console, path string, write func(io.Writer) error) error {
	if path == "" {
		return write(c.Out)
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(write(file), file.Close())
}

type deleteCommand struct {
	client.Client
	Graph string `arg:"" help:"Name of the graph."`
}

func (d *deleteCommand) Run(ctx context.Context) error {
	return d.Delete(ctx, client.GraphPath(d.Graph, ""))
}

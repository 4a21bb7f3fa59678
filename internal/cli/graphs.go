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
	"collider/internal/base/fault"
	"collider/internal/cli/client"
	"collider/internal/cli/console"
	"collider/internal/graph"
)

type graphCommands struct {
	Import importCommand `cmd:"" help:"Import a graph from files, or replace one."`
	Attach attachCommand `cmd:"" help:"Use labels and edge types that are in Neo4j already."`
	Graphs graphsCommand `cmd:"" help:"List the graphs, or describe one."`
	Export exportCommand `cmd:"" help:"Write a graph as a file or a picture."`
	Delete deleteCommand `cmd:"" help:"Delete a graph. The data of an attached graph stays."`
}

type attachCommand struct {
	client.Client
	Graph      string   `arg:"" help:"Name for the graph."`
	Labels     []string `required:"" placeholder:"LABEL" help:"Labels of its nodes."`
	EdgeTypes  []string `required:"" placeholder:"TYPE" help:"Types of its edges."`
	IDProperty string   `name:"id-property" default:"id" help:"Property that identifies a node."`
	Writable   bool     `help:"Let repairs write to the data."`
}

func (a *attachCommand) Run(ctx context.Context, c *console.Console) error {
	attachment := api.Attachment{Labels: a.Labels, EdgeTypes: a.EdgeTypes, IDProperty: a.IDProperty, Writable: a.Writable}
	r := client.Request{Method: http.MethodPut, Path: client.GraphPath(a.Graph, "/attachment"), Body: attachment, Long: true}
	_, err := client.Show(ctx, c, a.Client, r, func(g *api.StoredGraph) { printStored(c, g) })
	return err
}

func printStored(c *console.Console, g *api.StoredGraph) {
	c.Printf("%s: %s, %s\n", g.Name, console.Count(g.Nodes, "node"), console.Count(g.Edges, "edge"))
	c.Report(g.Report)
}

type graphsCommand struct {
	client.Client
	Graph string `arg:"" optional:"" help:"Name of the graph to describe."`
}

func (g *graphsCommand) Run(ctx context.Context, c *console.Console) error {
	if g.Graph != "" {
		_, err := client.Show(ctx, c, g.Client, client.Request{Method: http.MethodGet, Path: client.GraphPath(g.Graph, "")}, func(d *api.GraphDetail) { printDetail(c, d) })
		return err
	}
	_, err := client.Show(ctx, c, g.Client, client.Request{Method: http.MethodGet, Path: "/v1/graphs"}, func(list *api.GraphList) {
		if len(list.Graphs) == 0 {
			c.Printf("No graphs yet. Add one with: collider import NAME FILE\n")
			return
		}
		table := console.Table{Header: []string{"name", "kind", "version", "nodes", "edges", "acyclic"}}
		for _, g := range list.Graphs {
			table.Add(g.Name, g.Kind, int(g.Version), g.Nodes, g.Edges, g.Acyclic)
		}
		c.Printf("%s", &table)
	})
	return err
}

func printDetail(c *console.Console, d *api.GraphDetail) {
	c.Printf("%s (%s, version %d): %s, %s\n", d.Name, d.Kind, d.Version, console.Count(d.Nodes, "node"), console.Count(d.Edges, "edge"))
	for _, role := range graph.Roles {
		if len(d.Marks[role]) > 0 {
			c.Printf("%s: %s\n", role, console.Set(d.Marks[role]))
		}
	}
	if !d.Acyclic {
		c.Printf("cycle: %s\n", console.Printable(fault.Chain(d.Cycle)))
	}
	printGroups := func(header []string, counts map[string]int, properties map[string][]string) {
		table := console.Table{Header: header}
		for _, name := range slices.Sorted(maps.Keys(counts)) {
			table.Add(name, counts[name], strings.Join(properties[name], ", "))
		}
		if len(counts) > 0 {
			c.Printf("\n")
			c.Printf("%s", &table)
		}
	}
	printGroups([]string{"label", "nodes", "properties"}, d.Labels, d.NodeProperties)
	printGroups([]string{"type", "edges", "properties"}, d.EdgeTypes, d.EdgeProperties)
}

type exportCommand struct {
	client.Client
	Graph  string `arg:"" help:"Name of the graph."`
	Format string `help:"json, dagitty, dot, graphml, csv or svg. By default the extension of --output, or json."`
	Output string `short:"o" placeholder:"FILE" help:"File to write, in place of the standard output."`
}

func (e *exportCommand) Run(ctx context.Context, c *console.Console) error {
	format := cmp.Or(e.Format, strings.ToLower(strings.TrimPrefix(filepath.Ext(e.Output), ".")), "json")
	response, err := e.Send(ctx, client.Request{Method: http.MethodGet, Path: client.GraphPath(e.Graph, "/export?format="+url.QueryEscape(format))})
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	if e.Output == "" {
		_, err = io.Copy(c.Out, response.Body)
		return err
	}
	file, err := os.Create(e.Output)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, response.Body)
	return errors.Join(err, file.Close())
}

type deleteCommand struct {
	client.Client
	Graph string `arg:"" help:"Name of the graph."`
}

func (d *deleteCommand) Run(ctx context.Context, c *console.Console) error {
	_, err := client.Call[struct{}](ctx, c, d.Client, client.Request{Method: http.MethodDelete, Path: client.GraphPath(d.Graph, "")})
	return err
}

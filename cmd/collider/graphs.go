package main

import (
	"context"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"

	"collider/api"
	"collider/internal/report"
)

type graphCommands struct {
	Import importCommand `cmd:"" help:"Import a graph from a file, or replace one."`
	Graphs graphsCommand `cmd:"" help:"List the graphs."`
	Export exportCommand `cmd:"" help:"Write a graph as a file."`
	Delete deleteCommand `cmd:"" help:"Delete a graph."`
}

type importCommand struct {
	client
	Graph  string `arg:"" help:"Name for the graph."`
	File   string `arg:"" help:"File to read."`
	Format string `help:"Format of the file, if its content misleads."`
}

func (i *importCommand) Run(ctx context.Context, c *console) error {
	file, err := os.Open(i.File)
	if err != nil {
		return err
	}
	query := url.Values{"filename": {filepath.Base(i.File)}, "format": {i.Format}}
	upload := request{method: http.MethodPut, path: graphPath(i.Graph, "?"+query.Encode()), body: file, long: true}
	_, err = show(ctx, c, i.client, upload, func(g *api.StoredGraph) { printStored(c, g) })
	return err
}

func printStored(c *console, g *api.StoredGraph) {
	c.printf("%s: %s, %s\n", g.Name, count(g.Nodes, "node"), count(g.Edges, "edge"))
	c.report(g.Report)
}

type graphsCommand struct {
	client
}

func (g *graphsCommand) Run(ctx context.Context, c *console) error {
	_, err := show(ctx, c, g.client, request{method: http.MethodGet, path: "/v1/graphs"}, func(list *api.GraphList) {
		if len(list.Graphs) == 0 {
			c.printf("No graphs yet. Add one with: collider import NAME FILE\n")
			return
		}
		table := report.Table{Header: []string{"name", "kind", "version", "nodes", "edges", "acyclic"}}
		for _, g := range list.Graphs {
			table.Add(g.Name, g.Kind, int(g.Version), g.Nodes, g.Edges, g.Acyclic)
		}
		_ = table.WriteText(c.out)
	})
	return err
}

type exportCommand struct {
	client
	Graph  string `arg:"" help:"Name of the graph."`
	Format string `default:"json" help:"Format of the file."`
}

func (e *exportCommand) Run(ctx context.Context, c *console) error {
	response, err := e.send(ctx, request{method: http.MethodGet, path: graphPath(e.Graph, "/export?format="+url.QueryEscape(e.Format))})
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	_, err = io.Copy(c.out, response.Body)
	return err
}

type deleteCommand struct {
	client
	Graph string `arg:"" help:"Name of the graph."`
}

func (d *deleteCommand) Run(ctx context.Context, c *console) error {
	_, err := call[struct{}](ctx, c, d.client, request{method: http.MethodDelete, path: graphPath(d.Graph, "")})
	return err
}

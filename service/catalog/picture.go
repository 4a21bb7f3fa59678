package catalog

import (
	"context"
	"slices"
	"strings"

	"collider/cypher"
	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/format"
	"collider/internal/graph"
	"collider/internal/graph/draw"
)

// maxEdgesPerNode bounds the edges of a drawn part, since a dense one is unreadable and
// slow to lay out. The number is a guess.
const maxEdgesPerNode = 4

// Focus says which part of a graph to draw.
type Focus struct {
	// Nodes are always drawn. Their nearest neighbours follow, up to Size nodes in all.
	Nodes     []string
	Size      int
	EdgeTypes []string
}

// Picture is a drawing of a graph, or of a part of it.
type Picture struct {
	SVG string
	// Nodes are the ids of the drawn nodes, sorted.
	Nodes     []string
	Truncated bool
}

// Draw draws a graph whole if it has no more than focus.Size nodes, and otherwise
// the part around the focus. It reads only that part and its neighbours.
func (c *Catalog) Draw(ctx context.Context, name string, focus Focus) (Picture, error) {
	if max(focus.Size, len(focus.Nodes)) > c.limits.Draw.MaxNodes {
		return Picture{}, fault.Limit("--max-drawn-nodes", "a picture holds at most %d nodes", c.limits.Draw.MaxNodes)
	}
	var picture Picture
	part, err := Read(ctx, c, name, func(view *View) (*graph.Graph, error) {
		types, err := view.EdgeTypes(ctx, focus.EdgeTypes)
		if err != nil {
			return nil, err
		}
		g, err := view.Graph(ctx)
		if err != nil {
			return nil, err
		}
		given, err := view.Resolve(ctx, focus.Nodes...)
		if err != nil {
			return nil, err
		}
		defer trace.Phase(ctx, "read")()
		part, err := readPart(ctx, g, types, given, focus.Size)
		if err != nil {
			return nil, err
		}
		picture.Truncated = len(part.Nodes) < len(g.Directory.Names)
		part.Class, err = view.Class(ctx)
		return part, err
	})
	if err != nil {
		return Picture{}, err
	}
	for _, node := range part.Nodes {
		picture.Nodes = append(picture.Nodes, node.ID)
	}
	slices.Sort(picture.Nodes)
	picture.SVG, err = c.layOut(ctx, part)
	return picture, err
}

// readPart returns the part to draw. If it is too dense, the nodes that were added last are dropped.
func readPart(ctx context.Context, g cypher.Graph, types []string, given []int32, size int) (*graph.Graph, error) {
	if total := len(g.Directory.Names); total <= size {
		return g.Part(ctx, types, graph.FullSet(total).Members())
	}
	nodes, err := nearestNodes(ctx, g, types, given, size)
	if err != nil {
		return nil, err
	}
	part, err := g.Part(ctx, types, nodes)
	if err != nil {
		return nil, err
	}
	for len(part.Nodes) > max(len(given), 1) && len(part.Edges) > maxEdgesPerNode*size {
		last := int32(len(part.Nodes) - 1)
		part.Nodes = part.Nodes[:last]
		part.Edges = slices.DeleteFunc(part.Edges, func(edge graph.Edge) bool { return edge.From == last || edge.To == last })
	}
	return part, nil
}

// nearestNodes returns the given nodes and then the nearest others, by breadth-first
// search, up to size, which must be less than the graph's. The nodes of a level take
// turns to add a neighbour, so that a hub does not crowd out the rest. With none given,
// it starts from the first node, and goes on to the next component when one ends.
func nearestNodes(ctx context.Context, g cypher.Graph, types []string, given []int32, size int) ([]int32, error) {
	nodes, taken := slices.Clone(given), graph.NewSet(len(g.Directory.Names), given...)
	take := func(node int32) {
		if len(nodes) < size && !taken.Has(node) {
			taken.Add(node)
			nodes = append(nodes, node)
		}
	}
	for expanded, next := 0, int32(0); len(nodes) < size; {
		if expanded == len(nodes) {
			if len(given) > 0 {
				break
			}
			take(next)
			next++
			continue
		}
		rows, err := g.Adjacent(ctx, types, nodes[expanded:])
		if err != nil {
			return nil, err
		}
		expanded = len(nodes)
		for len(rows) > 0 && len(nodes) < size {
			rows = slices.DeleteFunc(rows, func(row []int32) bool { return len(row) == 0 })
			for i, row := range rows {
				take(row[0])
				rows[i] = row[1:]
			}
		}
	}
	return nodes, nil
}

// Sketch is a drawing of a file that is not stored.
type Sketch struct {
	*graph.Summary
	SVG, Format string
}

// Sketch reads text as an import would, and draws it. Nothing reaches Neo4j.
func (c *Catalog) Sketch(ctx context.Context, text string) (sketch Sketch, err error) {
	g, survey := &graph.Graph{}, graph.NewSurvey()
	endRead := trace.Phase(ctx, "read")
	report, err := format.Read(ctx, []format.File{format.FileOf("", "", text)}, format.Options{}, c.limits.Format, graph.Tee(g, survey))
	endRead()
	if err != nil {
		return sketch, err
	}
	sketch.Format, sketch.Summary = report.Format, survey.Summary()
	warnOfCycle(ctx, sketch.Summary, false)
	if sketch.SVG, err = c.layOut(ctx, g); err == nil {
		_, err = checkDiagram(ctx, survey, nil)
	}
	return sketch, err
}

func (c *Catalog) layOut(ctx context.Context, g *graph.Graph) (string, error) {
	defer trace.Phase(ctx, "layout")()
	var svg strings.Builder
	err := draw.SVG(ctx, &svg, g, c.limits.Draw)
	return svg.String(), err
}

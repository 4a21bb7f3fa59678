package draw

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/goccy/go-graphviz"

	"collider/internal/graph"
)

const pointsPerInch = 72

// A process has one Graphviz, a WebAssembly module that serves one call at a time.
// The lock is a channel so that a request can stop waiting for it.
var (
	engineLock = make(chan struct{}, 1)
	engine     = sync.OnceValues(func() (*graphviz.Graphviz, error) { return graphviz.NewWithPlugins(context.Background()) })
)

// placeByGraphviz takes the places of the nodes and edges from dot. Graphviz is given
// only numbers and sizes, so that none of the user's text reaches its parser.
func (p *picture) placeByGraphviz(ctx context.Context, size int, sideways bool) error {
	select {
	case engineLock <- struct{}{}:
		defer func() { <-engineLock }()
	case <-ctx.Done():
		return ctx.Err()
	}
	dot, err := engine()
	if err != nil {
		return err
	}
	input, err := graphviz.ParseBytes(p.dotInput(size, sideways))
	if err != nil {
		return err
	}
	var plain bytes.Buffer
	if err := errors.Join(dot.Render(ctx, input, "plain", &plain), input.Close()); err != nil {
		return err
	}
	return p.readPlain(plain.String())
}

// layoutOfMark has the attributes that leave room for the ends of an edge. A circle takes as much as an arrowhead.
var layoutOfMark = map[graph.EdgeMark]string{
	graph.Bidirected: ",dir=both,constraint=false", graph.Line: ",dir=none", graph.CircleArrow: ",dir=both", graph.Circles: ",dir=both",
}

// dotInput writes the graph in DOT. It gives each edge its number as a colour, because
// the plain output has no other attribute by which to tell parallel edges apart.
func (p *picture) dotInput(size int, sideways bool) []byte {
	text := fmt.Appendf(nil, "digraph{nodesep=0.3;ranksep=0.45;node[shape=box,fixedsize=true,fontsize=1,height=%.3f];edge[fontsize=%g];",
		boxHeight/pointsPerInch, edgeFont)
	if sideways {
		text = append(text, "rankdir=LR;ranksep=0.9;nodesep=0.2;"...)
	}
	if size > maxGraphvizSize/10 {
		// Fewer iterations make a large layout faster, and less tidy.
		text = append(text, "nslimit=1;nslimit1=1;mclimit=0.2;"...)
	}
	for i, b := range p.boxes {
		text = fmt.Appendf(text, "%d[width=%.3f];", i, b.width/pointsPerInch)
	}
	for i, edge := range p.Edges {
		text = fmt.Appendf(text, `%d->%d[color="#%06d"`, edge.From, edge.To, i)
		text = append(text, layoutOfMark[p.mark(edge)]...)
		if caption := p.curves[i].caption; caption != "" {
			// Graphviz measures in Times, where an x is half as wide as the font is high.
			text = append(text, ",label="+strings.Repeat("x", 1+int(math.Ceil(2*textWidth(caption, 1))))...)
		}
		text = append(text, "];"...)
	}
	return append(text, '}')
}

// readPlain reads the lines "node name x y …" and
// "edge tail head n x1 y1 … xn yn [label x y] style color".
func (p *picture) readPlain(plain string) error {
	for line := range strings.Lines(strings.ReplaceAll(plain, "\\\n", "")) {
		fields := strings.Fields(line)
		number := func(i int) float64 {
			value, _ := strconv.ParseFloat(strings.Trim(fields[i], `"#`), 64)
			return value
		}
		at := func(i int) point { return point{number(i), -number(i + 1)}.times(pointsPerInch) }
		switch {
		case strings.HasPrefix(line, "node "):
			p.boxes[int(number(1))].centre = at(2)
		case strings.HasPrefix(line, "edge "):
			c := &p.curves[int(number(len(fields)-1))]
			for i := range int(number(3)) {
				c.points = append(c.points, at(4+2*i))
			}
			if c.caption != "" {
				c.captionAt = at(len(fields) - 4)
			}
		}
	}
	if slices.ContainsFunc(p.curves, func(c curve) bool { return len(c.points) < 4 }) {
		return errors.New("an edge has no route")
	}
	return nil
}

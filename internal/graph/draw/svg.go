package draw

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"

	"collider/internal/graph"
)

const (
	ink    = "#1f2933"
	line   = "#52606d"
	margin = 12
)

// roleFills colour a picture that no page restyles. A node takes the fill of the
// first of its roles that has one, in the order of graph.Roles.
var roleFills = map[string]string{graph.Exposure: "#d3f0d0", graph.Outcome: "#cfe3fb", graph.Adjusted: "#d9dde3", graph.Selected: "#fdeec2"}

func (p point) String() string { return fmt.Sprintf("%.1f,%.1f", p.x, p.y) }

func (p *picture) svg() []byte {
	var out bytes.Buffer
	bounds := p.bounds()
	size := bounds.size()
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" class="graph" width="%.0f" height="%.0f" viewBox="%.0f %.0f %.0[1]f %.0[2]f"`+
		` font-family="Helvetica, Arial, sans-serif" font-size="%[5]g" text-anchor="middle">`+"\n",
		size.x, size.y, bounds.low.x, bounds.low.y, nodeFont)
	fmt.Fprintf(&out, `<rect class="background" x="%.0f" y="%.0f" width="%.0f" height="%.0f" fill="#fff"/>`+"\n",
		bounds.low.x, bounds.low.y, size.x, size.y)
	for i, edge := range p.Edges {
		p.writeEdge(&out, edge, p.curves[i])
	}
	for i, node := range p.Nodes {
		writeNode(&out, node, p.boxes[i])
	}
	out.WriteString("</svg>\n")
	return out.Bytes()
}

func (p *picture) bounds() extent {
	bounds := emptyExtent()
	if len(p.boxes) == 0 {
		bounds.include(point{}, 2*margin, 2*margin)
	}
	for _, b := range p.boxes {
		bounds.include(b.centre, b.width+2*margin, boxHeight+2*margin)
	}
	for _, c := range p.curves {
		for _, at := range c.points {
			bounds.include(at, margin, margin)
		}
		if c.caption != "" {
			bounds.include(c.captionAt, textWidth(c.caption, edgeFont)+margin, edgeFont+margin)
		}
	}
	return bounds
}

func writeNode(out *bytes.Buffer, node graph.Node, b box) {
	roles := slices.DeleteFunc(slices.Clone(graph.Roles), func(role string) bool { return node.Properties[role] != true })
	var fill, dashes string
	for _, role := range roles {
		fill = cmp.Or(fill, roleFills[role])
	}
	if slices.Contains(roles, graph.Latent) {
		dashes = ` stroke-dasharray="4 3"`
	}
	title := Caption(node)
	if len(roles) > 0 {
		title += " (" + strings.Join(roles, ", ") + ")"
	}
	fmt.Fprintf(out, `<g class="%s" data-id="%s"><title>%s</title>`,
		strings.Join(append([]string{"node"}, roles...), " "), escape(node.ID), escape(title))
	fmt.Fprintf(out, `<rect x="%.1f" y="%.1f" width="%.1f" height="%g" rx="8" fill="%s" stroke="%s"%s/>`,
		b.centre.x-b.width/2, b.centre.y-boxHeight/2, b.width, boxHeight, cmp.Or(fill, "#fff"), line, dashes)
	fmt.Fprintf(out, `<text x="%.1f" y="%.1f" fill="%s">%s</text></g>`+"\n", b.centre.x, b.centre.y+0.35*nodeFont, ink, escape(b.caption))
}

// arrowOfMark has the marks for which there is one character.
var arrowOfMark = map[graph.EdgeMark]string{graph.Arrow: "→", graph.Bidirected: "↔", graph.Line: "—"}

func (p *picture) writeEdge(out *bytes.Buffer, edge graph.Edge, c curve) {
	from, mark, to := p.Nodes[edge.From], p.mark(edge), p.Nodes[edge.To]
	class, dashes := "edge", ""
	if mark == graph.Bidirected {
		class, dashes = "edge bidirected", ` stroke-dasharray="5 4"`
	}
	title := Caption(from) + " " + cmp.Or(arrowOfMark[mark], mark.String()) + " " + Caption(to)
	fmt.Fprintf(out, `<g class="%s" data-from="%s" data-to="%s" data-type="%s" data-mark="%s"><title>%s</title>`,
		class, escape(from.ID), escape(to.ID), escape(edge.Type), escape(mark.String()), escape(title))
	fmt.Fprintf(out, `<path d="M%v C%s" fill="none" stroke="%s"%s/>`, c.points[0], strings.Trim(fmt.Sprint(c.points[1:]), "[]"), line, dashes)
	last := len(c.points) - 1
	writeEnd(out, mark.To, c.points[last-1], c.points[last])
	writeEnd(out, mark.From, c.points[1], c.points[0])
	if c.caption != "" {
		fmt.Fprintf(out, `<text x="%.1f" y="%.1f" font-size="%g" fill="%s">%s</text>`,
			c.captionAt.x, c.captionAt.y+0.35*edgeFont, edgeFont, line, escape(c.caption))
	}
	out.WriteString("</g>\n")
}

// writeEnd draws a shape, because a shared SVG marker could not take the colour that a page gives each edge.
func writeEnd(out *bytes.Buffer, end graph.End, before, base point) {
	direction := base.minus(before).unit()
	switch end {
	case graph.Arrowhead:
		wing, tip := direction.perpendicular().times(0.35*arrowLength), base.plus(direction.times(arrowLength))
		fmt.Fprintf(out, `<polygon points="%v %v %v" fill="%s"/>`, base.plus(wing), tip, base.minus(wing), line)
	case graph.Circle:
		const radius = 0.4 * arrowLength
		centre := base.plus(direction.times(radius))
		fmt.Fprintf(out, `<circle cx="%.1f" cy="%.1f" r="%g" fill="#fff" stroke="%s"/>`, centre.x, centre.y, radius, line)
	}
}

func escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text))
	return escaped.String()
}

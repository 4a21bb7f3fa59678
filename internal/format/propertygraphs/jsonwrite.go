package propertygraphs

import (
	"bufio"
	"context"
	"errors"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// jsonWriter is a sink that writes a node or an edge on each line.
type jsonWriter struct {
	ctx   context.Context
	out   *bufio.Writer
	class graph.Class
	ids   []string
	edges int
}

func writeJSON(ctx context.Context, out *bufio.Writer, source graph.Source) error {
	w := &jsonWriter{ctx: ctx, out: out}
	if err := source(w); err != nil {
		return err
	}
	if w.edges == 0 {
		w.startEdges()
	}
	_, err := out.WriteString("\n]}\n")
	return err
}

func (w *jsonWriter) SetClass(class graph.Class) { w.class = class }

func (w *jsonWriter) startNodes() {
	opening := "{"
	if !w.class.IsDAG() {
		opening += `"class": "` + string(w.class) + `", `
	}
	_, _ = w.out.WriteString(opening + `"nodes": [`)
}

func (w *jsonWriter) startEdges() {
	if len(w.ids) == 0 {
		w.startNodes()
	}
	_, _ = w.out.WriteString("\n], \"edges\": [")
}

func (w *jsonWriter) AddNode(node graph.Node) error {
	if w.edges > 0 {
		return errors.New("write JSON: a node follows an edge")
	}
	if len(w.ids) == 0 {
		w.startNodes()
	}
	line := append(w.startItem(len(w.ids)), `{"id": `...)
	line = append(codec.AppendJSON(line, node.ID), `, "labels": `...)
	w.ids = append(w.ids, node.ID)
	return w.endItem(codec.AppendJSONList(line, node.Labels), node.Properties)
}

func (w *jsonWriter) AddEdge(edge graph.Edge) error {
	if w.edges == 0 {
		w.startEdges()
	}
	line := append(w.startItem(w.edges), `{"from": `...)
	line = append(codec.AppendJSON(line, w.ids[edge.From]), `, "to": `...)
	line = append(codec.AppendJSON(line, w.ids[edge.To]), `, "type": `...)
	w.edges++
	return w.endItem(codec.AppendJSON(line, edge.Type), edge.Properties)
}

// startItem begins a line in the writer's own buffer, with a comma if items come before
// it.
func (w *jsonWriter) startItem(before int) []byte {
	line := w.out.AvailableBuffer()
	if before > 0 {
		line = append(line, ',')
	}
	return append(line, "\n  "...)
}

func (w *jsonWriter) endItem(line []byte, properties graph.Properties) error {
	line = codec.AppendJSON(append(line, `, "properties": `...), properties)
	if _, err := w.out.Write(append(line, '}')); err != nil {
		return err
	}
	return w.ctx.Err()
}

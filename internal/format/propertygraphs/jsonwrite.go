package propertygraphs

import (
	"bufio"
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"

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
	line = append(appendJSON(line, node.ID), `, "labels": `...)
	w.ids = append(w.ids, node.ID)
	return w.endItem(appendJSONList(line, node.Labels), node.Properties)
}

func (w *jsonWriter) AddEdge(edge graph.Edge) error {
	if w.edges == 0 {
		w.startEdges()
	}
	line := append(w.startItem(w.edges), `{"from": `...)
	line = append(appendJSON(line, w.ids[edge.From]), `, "to": `...)
	line = append(appendJSON(line, w.ids[edge.To]), `, "type": `...)
	w.edges++
	return w.endItem(appendJSON(line, edge.Type), edge.Properties)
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
	line = appendJSON(append(line, `, "properties": `...), properties)
	if _, err := w.out.Write(append(line, '}')); err != nil {
		return err
	}
	return w.ctx.Err()
}

// appendJSON writes a value so that it reads back with its type: a float always
// has a point or an exponent, and what JSON cannot spell is a typed value.
func appendJSON(out []byte, value any) []byte {
	switch value := value.(type) {
	case string:
		// The only error is invalid UTF-8, which is replaced.
		out, _ = jsontext.AppendQuote(out, value)
		return out
	case int64:
		return strconv.AppendInt(out, value, 10)
	case bool:
		return strconv.AppendBool(out, value)
	case float64:
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return appendJSON(out, graph.Properties{"float": graph.FormatFloat(value)})
		}
		return append(out, graph.FormatFloat(value)...)
	case graph.Tagged:
		return appendJSON(out, graph.Properties{string(value.Kind): value.Text})
	case []any:
		return appendJSONList(out, value)
	case graph.Properties:
		out = append(out, '{')
		for i, name := range slices.Sorted(maps.Keys(value)) {
			if i > 0 {
				out = append(out, ", "...)
			}
			out = appendJSON(append(appendJSON(out, name), ": "...), value[name])
		}
		return append(out, '}')
	}
	return append(out, "null"...)
}

func appendJSONList[T any](out []byte, list []T) []byte {
	out = append(out, '[')
	for i, item := range list {
		if i > 0 {
			out = append(out, ", "...)
		}
		out = appendJSON(out, item)
	}
	return append(out, ']')
}

// Package format reads graphs from the files that people have, and writes them.
//
// Every reader takes its text from one layer (input and stream), which undoes
// gzip, encodings and line ends, and gives its graph to one loader, which
// normalizes names and enforces the limits.
package format

import (
	"maps"
	"slices"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/format/codec"
	"collider/internal/format/diagrams"
	"collider/internal/format/propertygraphs"
)

var readers = map[string]func(*codec.Loader) error{
	"bif":         diagrams.ReadBIF,
	"csv":         diagrams.ReadCSV,
	"dagitty":     diagrams.ReadDagitty,
	"dot":         diagrams.ReadDOT,
	"gml":         propertygraphs.ReadGML,
	"graphml":     propertygraphs.ReadGraphML,
	"json":        propertygraphs.ReadJSON,
	"matrix":      diagrams.ReadMatrix,
	"modelstring": diagrams.ReadModelString,
	"nodelink":    propertygraphs.ReadNodeLink,
	"xmlbif":      diagrams.ReadXMLBIF,
}

// Readable lists the formats that Read takes.
func Readable() []string { return slices.Sorted(maps.Keys(readers)) }

func unknownFormat(name string, known []string) error {
	unknown := fault.New(fault.InvalidRequest, "the format %q is not one of %s", name, strings.Join(known, ", "))
	return unknown.Suggest(name, slices.Values(known))
}

var outputs = map[string]Output{
	"csv":     {"text/csv; charset=utf-8", ".csv", codec.Whole(diagrams.WriteCSV)},
	"dagitty": {"text/plain; charset=utf-8", ".dagitty", codec.Whole(diagrams.WriteDagitty)},
	"dot":     {"text/vnd.graphviz; charset=utf-8", ".dot", codec.Whole(diagrams.WriteDOT)},
	"graphml": {"application/graphml+xml", ".graphml", codec.Whole(propertygraphs.WriteGraphML)},
	"json":    {"application/json", ".json", propertygraphs.WriteJSON},
}

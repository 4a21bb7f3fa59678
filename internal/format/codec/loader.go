package codec

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/graph"
)

// Loader stands between a reader and the sink. It opens the files, numbers the nodes,
// normalizes names, enforces the limits, and knows the file and line that an error is about.
type Loader struct {
	Options Options
	Limits  Limits
	// Files are all the files of the import.
	Files []*Input
	// File is the current file, which Open, Lex and ScanXML read and errors name.
	File *Input
	// Line gives the line that the reader has reached, or 0.
	Line func() int

	ctx  context.Context
	sink graph.Sink
	// bytesBefore is the size of the files before the current one, and totalBytes of all.
	bytesBefore, totalBytes int64

	// nodes maps each id, in its normal form, to the number of its node.
	nodes map[string]int32
	edges int
	// schema maps each label, type and property name to its normal form.
	schema map[string]string

	// causalEdges holds the causal edges so far, by their two ends.
	causalEdges map[[2]int32]struct{}
	// repeats counts the causal edges that were given again.
	repeats, firstRepeatLine int
}

// NewLoader passes once over each file, so that one that is too large, damaged or not
// text is refused before anything is stored. The last file is then the current one.
func NewLoader(ctx context.Context, files []File, options Options, limits Limits, sink graph.Sink) (*Loader, error) {
	l := &Loader{
		Options: options, Limits: limits, ctx: ctx, sink: sink,
		nodes: map[string]int32{}, schema: map[string]string{}, causalEdges: map[[2]int32]struct{}{},
	}
	for _, file := range files {
		l.Files = append(l.Files, &Input{File: file})
	}
	return l, l.EachFile(l.Files, l.findEncoding)
}

// EachFile makes each of the files the current one in turn, and calls read.
func (l *Loader) EachFile(files []*Input, read func() error) error {
	for _, file := range files {
		l.File = file
		l.SetLine(0)
		if err := read(); err != nil {
			return err
		}
		l.bytesBefore += file.size
	}
	l.bytesBefore = 0
	return nil
}

// SetLine fixes the line that later errors name.
func (l *Loader) SetLine(line int) { l.Line = func() int { return line } }

// Fail returns an error about the current line.
func (l *Loader) Fail(format string, args ...any) *fault.Error {
	return l.FailAt(l.Line(), format, args...)
}

// FailAt returns an error about a line of the current file.
func (l *Loader) FailAt(line int, format string, args ...any) *fault.Error {
	return fault.New(fault.InvalidFile, format, args...).At(l.File.Name, line, 0)
}

// FailLimit returns the error that the current line exceeds the limit of this setting.
func (l *Loader) FailLimit(setting, format string, args ...any) *fault.Error {
	return fault.Limit(setting, format, args...).At(l.File.Name, l.Line(), 0)
}

// Warn adds a warning about the current file to the trace.
func (l *Loader) Warn(format string, args ...any) {
	trace.Warn(l.ctx, "%s", strings.TrimPrefix(l.File.Name+": ", ": ")+fmt.Sprintf(format, args...))
}

// WarnLeftOut warns of an attribute that no property can hold. Its name counts toward the
// limit on names, which bounds the number of warnings.
func (l *Loader) WarnLeftOut(attribute string) error {
	if _, err := l.SchemaName("property name", attribute); err != nil {
		return err
	}
	l.Warn("the attribute %s was left out where it is not a plain value or a list of one type", Quote(attribute))
	return nil
}

// CheckNesting refuses a depth beyond the limit.
func (l *Loader) CheckNesting(depth int) error {
	if depth > l.Limits.MaxNesting {
		return l.FailLimit("--max-file-nesting", "the file nests more than %d levels deep", l.Limits.MaxNesting)
	}
	return nil
}

// NormalName checks an id, label, type or property name, and returns its Unicode normal
// form. An error calls it what.
func (l *Loader) NormalName(what, text string) (string, error) {
	name := graph.Normalize(text)
	switch {
	case name == "":
		return "", l.Fail("a %s is empty", what)
	case len(name) > l.Limits.MaxNameLength:
		return "", l.FailLimit("--max-name-length", "the %s %s is longer than %d bytes", what, Quote(name), l.Limits.MaxNameLength)
	}
	return name, nil
}

// SchemaName is NormalName for a label, type or property name. These are few and recur, so
// it remembers them.
func (l *Loader) SchemaName(what, text string) (string, error) {
	if name, known := l.schema[text]; known {
		return name, nil
	}
	name, err := l.NormalName(what, text)
	switch {
	case err != nil:
		return "", err
	case len(l.schema) >= l.Limits.MaxSchemaNames:
		return "", l.FailLimit("--max-schema-names", "the graph has more than %d labels, edge types and property names", l.Limits.MaxSchemaNames)
	}
	name = strings.Clone(name)
	l.schema[strings.Clone(text)] = name
	return name, nil
}

// NumberNode gives the next number to a new id, which must be in normal form. It lets a
// reader make edges to a node that it sends later, by SendNode.
func (l *Loader) NumberNode(id string) (int32, error) {
	if len(l.nodes) >= l.Limits.MaxNodes {
		return 0, l.FailLimit("--max-nodes", "the graph has more than %d nodes", l.Limits.MaxNodes)
	}
	node := int32(len(l.nodes))
	l.nodes[id] = node
	return node, nil
}

// AddNode numbers a node, whose id must be new, and sends it to the sink.
func (l *Loader) AddNode(node graph.Node) (err error) {
	if node.ID, err = l.NormalName("node id", node.ID); err != nil {
		return err
	}
	if _, repeated := l.nodes[node.ID]; repeated {
		return l.Fail("the node id %s is used twice; give each node its own", Quote(node.ID)).About(node.ID)
	}
	// The id may be a slice of a whole row. A copy lets that row be freed.
	node.ID = strings.Clone(node.ID)
	if _, err := l.NumberNode(node.ID); err != nil {
		return err
	}
	return l.SendNode(node)
}

// SendNode sends a node to the sink. Nodes must be sent in the order of their numbers.
func (l *Loader) SendNode(node graph.Node) (err error) {
	labels := make([]string, 0, len(node.Labels))
	for _, label := range node.Labels {
		if label, err = l.SchemaName("label", label); err != nil {
			return err
		}
		if !slices.Contains(labels, label) {
			labels = append(labels, label)
		}
	}
	node.Labels = labels
	if node.Properties, err = l.normalProperties(node.Properties); err != nil {
		return err
	}
	return l.sink.AddNode(node)
}

// Lookup returns the number of the node with this id, in any Unicode form.
func (l *Loader) Lookup(id string) (int32, bool) {
	// Nearly every id is in normal form already, and normalizing takes time.
	node, found := l.nodes[id]
	if !found {
		node, found = l.nodes[graph.Normalize(id)]
	}
	return node, found
}

// Find is Lookup for an end of an edge, which must be a node.
func (l *Loader) Find(id string) (int32, error) {
	if node, found := l.Lookup(id); found {
		return node, nil
	}
	id, err := l.NormalName("node id", id)
	if err != nil {
		return 0, err
	}
	unknown := l.Fail("an edge names the node %s, which is not among the nodes", Quote(id))
	return 0, unknown.Suggest(id, maps.Keys(l.nodes)).About(id)
}

// between returns the edge between the nodes with these ids.
func (l *Loader) between(from, to, edgeType string, properties graph.Properties) (edge graph.Edge, err error) {
	edge = graph.Edge{Type: edgeType, Properties: properties}
	edge.From, err = l.Find(from)
	if err == nil {
		edge.To, err = l.Find(to)
	}
	return edge, err
}

// AddRelationship adds an edge of a property graph, where edges may be parallel.
func (l *Loader) AddRelationship(from, to, edgeType string, properties graph.Properties) error {
	edge, err := l.between(from, to, edgeType, properties)
	if err != nil {
		return err
	}
	return l.AddEdge(edge)
}

// AddEdge sends an edge between two numbered nodes to the sink.
func (l *Loader) AddEdge(edge graph.Edge) (err error) {
	if err := l.CheckEdges(l.edges + 1); err != nil {
		return err
	}
	l.edges++
	if edge.Type, err = l.SchemaName("relationship type", edge.Type); err != nil {
		return err
	}
	if edge.Properties, err = l.normalProperties(edge.Properties); err != nil {
		return err
	}
	return l.sink.AddEdge(edge)
}

// CheckEdges refuses a number of edges beyond the limit. A reader that holds edges back
// calls it to bound its own memory.
func (l *Loader) CheckEdges(count int) error {
	if count > l.Limits.MaxEdges {
		return l.FailLimit("--max-edges", "the graph has more than %d edges", l.Limits.MaxEdges)
	}
	return nil
}

// normalProperties renames the properties, in place, to the normal forms of their names.
// It returns nil for none.
func (l *Loader) normalProperties(given graph.Properties) (graph.Properties, error) {
	if len(given) == 0 {
		return nil, nil
	}
	var renamed []string
	for key := range given {
		if name, err := l.SchemaName("property name", key); err != nil {
			return nil, err
		} else if name != key {
			renamed = append(renamed, key)
		}
	}
	for _, key := range renamed {
		if _, taken := given[l.schema[key]]; taken {
			return nil, l.Fail("the property %s is given twice, in two Unicode forms", Quote(key))
		}
		given[l.schema[key]] = given[key]
		delete(given, key)
	}
	return given, nil
}

// Finish gives the warnings about the graph as a whole, and the error of a cancelled
// context.
func (l *Loader) Finish() error {
	switch {
	case l.repeats == 1:
		l.Warn("line %d repeats an edge, which counts once", l.firstRepeatLine)
	case l.repeats > 1:
		l.Warn("%d edges are repeated, the first on line %d; each counts once", l.repeats, l.firstRepeatLine)
	case len(l.nodes) == 0:
		l.Warn("the graph has no nodes")
	}
	return l.ctx.Err()
}

// Quote puts a user's text in quotes for a message, and cuts it short when it is long.
func Quote(text string) string {
	const shown = 60
	if utf8.RuneCountInString(text) <= shown {
		return strconv.Quote(text)
	}
	return fmt.Sprintf("%.*q...", shown, text)
}

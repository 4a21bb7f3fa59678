package codec

import (
	"cmp"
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
// normalizes names, enforces the limits, and knows the file and line that an error is
// about.
//
// Like a bufio.Scanner, it keeps its first error. From then on it opens no file and sends
// nothing to the sink, and the results of its methods mean nothing. So a reader need not
// check each step: it tests Err only to end a loop, or before it relies on a result.
type Loader struct {
	Options Options
	Limits  Limits
	// Files are all the files of the import.
	Files []*Input
	// File is the current file, which Pass, Lex and ScanXML read and errors name.
	File *Input
	// Line gives the line that the reader has reached, or 0.
	Line func() int
	// Columns describes the columns of the tables that have been read.
	Columns []Column
	// Err is the first error.
	Err error

	ctx  context.Context
	sink graph.Sink
	// totalBytes is the size of the files that have been examined, and passedBytes of those that have been read.
	totalBytes, passedBytes int64

	// nodes maps each id, in its normal form, to the number of its node.
	nodes map[string]int32
	edges int
	// schema maps each label, type and property name to its normal form.
	schema map[string]string

	// captions holds the ids that names=caption has given out.
	captions map[string]struct{}
	// warned holds the keys of WarnOnce.
	warned map[string]struct{}

	// causalEdges holds the causal edges so far, by their types and ends.
	causalEdges map[string]map[graph.Arc]struct{}
	// repeats counts the causal edges that were given again.
	repeats, firstRepeatLine int

	declaredClass, shownClass graph.Class
	// firstUndirectedLine is where the first -- is, or 0.
	firstUndirectedLine int
}

// NewLoader returns a loader whose files have yet to be examined.
func NewLoader(ctx context.Context, files []File, options Options, limits Limits, sink graph.Sink) *Loader {
	l := &Loader{
		Options: options, Limits: limits, ctx: ctx, sink: sink,
		nodes: map[string]int32{}, schema: map[string]string{}, causalEdges: map[string]map[graph.Arc]struct{}{},
		captions: map[string]struct{}{}, warned: map[string]struct{}{},
	}
	for _, file := range files {
		l.Files = append(l.Files, &Input{File: file})
	}
	return l
}

// Examine passes once over each file, so that one that is too large, damaged or not
// text is refused before anything is stored. The last file is then the current one.
func (l *Loader) Examine() { l.EachFile(l.Files, func() { l.Check(l.findEncoding()) }) }

// Stopped reports whether the loader has failed or its context has ended.
func (l *Loader) Stopped() bool {
	l.Check(l.ctx.Err())
	return l.Err != nil
}

// EachFile makes each of the files the current one in turn, and calls read.
func (l *Loader) EachFile(files []*Input, read func()) {
	for i := 0; i < len(files) && l.Err == nil; i++ {
		l.File = files[i]
		l.SetLine(0)
		read()
		if len(files) > 1 {
			// Many files should not each hold a head.
			files[i].head = ""
		}
	}
}

// SetLine fixes the line that later errors name.
func (l *Loader) SetLine(line int) { l.Line = func() int { return line } }

// Check keeps the error, which may be nil, unless there has been one before.
func (l *Loader) Check(err error) {
	if l.Err == nil {
		l.Err = err
	}
}

// Fail records an error about the current line.
func (l *Loader) Fail(format string, args ...any) {
	// Finding the line can take a pass over the file.
	if l.Err == nil {
		l.FailAt(l.Line(), format, args...)
	}
}

// FailAt records an error about a line of the current file.
func (l *Loader) FailAt(line int, format string, args ...any) {
	l.Check(l.ErrorAt(line, format, args...))
}

// FailLimit records that the current line exceeds the limit of this setting.
func (l *Loader) FailLimit(setting, format string, args ...any) {
	if l.Err == nil {
		l.Check(l.LimitError(setting, format, args...))
	}
}

// ErrorAt returns the error of FailAt without recording it.
func (l *Loader) ErrorAt(line int, format string, args ...any) *fault.Error {
	return fault.New(fault.InvalidFile, format, args...).At(l.File.Name, line, 0)
}

// LimitError returns the error of FailLimit without recording it.
func (l *Loader) LimitError(setting, format string, args ...any) *fault.Error {
	return fault.Limit(setting, format, args...).At(l.File.Name, l.Line(), 0)
}

// Warn adds a warning about the current file to the trace.
func (l *Loader) Warn(format string, args ...any) {
	if l.Err == nil {
		trace.Warn(l.ctx, "%s", strings.TrimPrefix(l.File.Name+": ", ": ")+fmt.Sprintf(format, args...))
	}
}

// WarnOnce is Warn for a doubt that many nodes or edges may raise. Only the first with a key is told.
func (l *Loader) WarnOnce(key, format string, args ...any) {
	if _, told := l.warned[key]; !told {
		l.warned[strings.Clone(key)] = struct{}{}
		l.Warn(format, args...)
	}
}

// WarnLeftOut warns of an attribute that no property can hold. Its name counts toward the
// limit on names, which bounds the number of warnings.
func (l *Loader) WarnLeftOut(attribute string) {
	l.SchemaName("property name", attribute)
	l.Warn("the attribute %s was left out where it is not a plain value or a list of one type", Quote(attribute))
}

// CheckNesting refuses a depth beyond the limit.
func (l *Loader) CheckNesting(depth int) {
	if depth > l.Limits.MaxNesting {
		l.FailLimit("--max-file-nesting", "the file nests more than %d levels deep", l.Limits.MaxNesting)
	}
}

// NormalName checks an id, label, type or property name, and returns its Unicode normal
// form. An error calls it what.
func (l *Loader) NormalName(what, text string) string {
	name := graph.Normalize(text)
	if name == "" {
		l.Fail("a %s is empty", what)
	} else if len(name) > l.Limits.MaxNameLength {
		l.FailLimit("--max-name-length", "the %s %s is longer than %d bytes", what, Quote(name), l.Limits.MaxNameLength)
	}
	return name
}

// SchemaName is NormalName for a label, type or property name. These are few and recur, so
// it remembers them.
func (l *Loader) SchemaName(what, text string) string {
	if name, known := l.schema[text]; known {
		return name
	}
	name := strings.Clone(l.NormalName(what, text))
	if len(l.schema) >= l.Limits.MaxSchemaNames {
		l.FailLimit("--max-schema-names", "the graph has more than %d labels, edge types and property names", l.Limits.MaxSchemaNames)
	}
	l.schema[strings.Clone(text)] = name
	return name
}

// NumberNode gives the next number to a new id, which must be in normal form. It lets a
// reader make edges to a node that it sends later, by SendNode.
func (l *Loader) NumberNode(id string) int32 {
	l.CheckNodes(len(l.nodes) + 1)
	node := int32(len(l.nodes))
	l.nodes[id] = node
	return node
}

// CheckNodes is CheckEdges for nodes.
func (l *Loader) CheckNodes(count int) {
	if count > l.Limits.MaxNodes {
		l.FailLimit("--max-nodes", "the graph has more than %d nodes", l.Limits.MaxNodes)
	}
}

// AddNode numbers a node, whose id must be new, and sends it to the sink.
func (l *Loader) AddNode(node graph.Node) {
	// The id may be a slice of a whole row. A copy lets that row be freed.
	node.ID = strings.Clone(l.NormalName("node id", node.ID))
	if _, repeated := l.nodes[node.ID]; repeated && l.Err == nil {
		l.Check(l.ErrorAt(l.Line(), "the node id %s is used twice; give each node its own", Quote(node.ID)).About(node.ID))
	}
	l.NumberNode(node.ID)
	l.SendNode(node)
}

// SendNode sends a node to the sink. Nodes must be sent in the order of their numbers.
func (l *Loader) SendNode(node graph.Node) {
	labels := make([]string, 0, len(node.Labels))
	for _, given := range node.Labels {
		label := l.SchemaName("label", given)
		if l.Err == nil && !slices.Contains(labels, label) {
			labels = append(labels, label)
		}
	}
	node.Labels = labels
	node.Properties = l.normalProperties(node.Properties)
	if l.Options.Names == ByCaption {
		l.nameByCaption(&node)
	}
	if !l.Stopped() {
		l.Err = l.sink.AddNode(node)
	}
}

// nameByCaption changes the id that the sink gets. The file's edges still find the node by the old one.
func (l *Loader) nameByCaption(node *graph.Node) {
	name := l.NormalName("caption", cmp.Or(graph.Caption(node.ID, node.Properties), node.ID))
	if _, taken := l.captions[name]; taken {
		l.Fail("two nodes have the caption %s, so it cannot be an id; leave out names=caption, or reword one", Quote(name))
	}
	if node.Properties[graph.Name] == node.ID {
		node.Properties[graph.Name] = name
	}
	node.ID, l.captions[name] = name, struct{}{}
}

// ExpectNodes makes room for the first nodes, so that their ids are not hashed again as the map grows.
func (l *Loader) ExpectNodes(count int) {
	if len(l.nodes) == 0 {
		l.nodes = make(map[string]int32, count)
	}
}

// NodeCount returns the number that the next node will get.
func (l *Loader) NodeCount() int32 { return int32(len(l.nodes)) }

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
func (l *Loader) Find(id string) int32 {
	node, found := l.Lookup(id)
	if found {
		return node
	}
	name := l.NormalName("node id", id)
	if l.Err == nil {
		unknown := l.ErrorAt(l.Line(), "an edge names the node %s, which is not among the nodes", Quote(name))
		l.Check(unknown.Suggest(name, maps.Keys(l.nodes)).About(name))
	}
	return 0
}

// AddRelationship adds an edge of a property graph, where edges may be parallel.
func (l *Loader) AddRelationship(from, to, edgeType string, properties graph.Properties) {
	l.AddEdge(graph.Edge{From: l.Find(from), To: l.Find(to), Type: edgeType, Properties: properties})
}

// AddEdge sends an edge between two numbered nodes to the sink.
func (l *Loader) AddEdge(edge graph.Edge) {
	l.edges++
	l.CheckEdges(l.edges)
	edge.Type = l.SchemaName("relationship type", edge.Type)
	edge.Properties = l.normalProperties(edge.Properties)
	if !l.Stopped() {
		l.Err = l.sink.AddEdge(edge)
	}
}

// CheckEdges refuses a number of edges beyond the limit. A reader that holds edges back
// calls it to bound its own memory.
func (l *Loader) CheckEdges(count int) {
	if count > l.Limits.MaxEdges {
		l.FailLimit("--max-edges", "the graph has more than %d edges", l.Limits.MaxEdges)
	}
}

// normalProperties renames the properties, in place, to the normal forms of their names.
// It returns nil for none.
func (l *Loader) normalProperties(given graph.Properties) graph.Properties {
	if len(given) == 0 {
		return nil
	}
	var renamed []string
	for key := range given {
		if name := l.SchemaName("property name", key); name != key {
			renamed = append(renamed, key)
		}
	}
	for _, key := range renamed {
		if _, taken := given[l.schema[key]]; taken {
			l.Fail("the property %s is given twice, in two Unicode forms", Quote(key))
		}
		given[l.schema[key]] = given[key]
		delete(given, key)
	}
	return given
}

// Finish gives the warnings about the graph as a whole. It returns the first error, or
// that of a cancelled context.
func (l *Loader) Finish() error {
	switch {
	case l.repeats == 1:
		l.Warn("line %d repeats an edge, which counts once", l.firstRepeatLine)
	case l.repeats > 1:
		l.Warn("%d edges are repeated, the first on line %d; each counts once", l.repeats, l.firstRepeatLine)
	case len(l.nodes) == 0:
		l.Warn("the graph has no nodes")
	}
	return cmp.Or(l.Err, l.ctx.Err())
}

// Quote puts a user's text in quotes for a message, and cuts it short when it is long.
func Quote(text string) string {
	const shown = 60
	if utf8.RuneCountInString(text) <= shown {
		return strconv.Quote(text)
	}
	return fmt.Sprintf("%.*q...", shown, text)
}

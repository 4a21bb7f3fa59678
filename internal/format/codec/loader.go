package codec

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/base/trace"
	"collider/internal/graph"
)

// Loader stands between the readers and the sink. It numbers the nodes, checks
// names and counts, and knows the place in the files that an error is about.
type Loader struct {
	ctx     context.Context
	Options Options
	Limits  Limits
	sink    graph.Sink

	File *Input
	// Line gives the line that the reader has reached, or 0.
	Line func() int
	// Done and total count bytes: of the files before this one, and of all.
	Done, total int64

	Numbers map[string]int32
	edges   int
	// schema maps each label, type and property name to its normal form.
	schema map[string]string

	// arcs holds the causal edges so far, by their two ends.
	arcs    map[[2]int32]struct{}
	repeats int
	// firstRepeat is the line of the first repeated causal edge.
	firstRepeat int
}

func NewLoader(ctx context.Context, options Options, limits Limits, sink graph.Sink) *Loader {
	return &Loader{
		ctx: ctx, Options: options, Limits: limits, sink: sink,
		Numbers: map[string]int32{}, schema: map[string]string{}, arcs: map[[2]int32]struct{}{},
	}
}

// Begin makes a file the current one.
func (l *Loader) Begin(in *Input) {
	if l.File != nil {
		l.Done += l.File.size
	}
	l.File = in
	l.StayAt(0)
}

func (l *Loader) StayAt(line int) { l.Line = func() int { return line } }

func (l *Loader) Fail(format string, args ...any) *fault.Error {
	return l.FailAt(l.Line(), format, args...)
}

func (l *Loader) FailAt(line int, format string, args ...any) *fault.Error {
	return fault.New(fault.InvalidFile, format, args...).At(l.File.Name, line, 0)
}

func (l *Loader) Exceed(setting, format string, args ...any) *fault.Error {
	return fault.Limit(setting, format, args...).At(l.File.Name, l.Line(), 0)
}

func (l *Loader) Warn(format string, args ...any) {
	trace.Warn(l.ctx, "%s", strings.TrimPrefix(l.File.Name+": ", ": ")+fmt.Sprintf(format, args...))
}

// LeaveOut warns of an attribute that no property can hold.
func (l *Loader) LeaveOut(attribute string) error {
	if _, err := l.SchemaName("property name", attribute); err != nil {
		return err
	}
	l.Warn("the attribute %s was left out where it is not a plain value or a list of one type", Quote(attribute))
	return nil
}

func (l *Loader) CheckNesting(depth int) error {
	if depth > l.Limits.MaxNesting {
		return l.Exceed("--max-file-nesting", "the file nests more than %d levels deep", l.Limits.MaxNesting)
	}
	return nil
}

// Name returns the normal form of an id, label, type or property name.
func (l *Loader) Name(what, text string) (string, error) {
	if text == "" {
		return "", l.Fail("a %s is empty", what)
	}
	if text = graph.Normalize(text); len(text) > l.Limits.MaxNameLength {
		return "", l.Exceed("--max-name-length", "the %s %s is longer than %d bytes", what, Quote(text), l.Limits.MaxNameLength)
	}
	return text, nil
}

// SchemaName is name for a label, type or property name, of which there are few.
func (l *Loader) SchemaName(what, text string) (string, error) {
	if name, known := l.schema[text]; known {
		return name, nil
	}
	name, err := l.Name(what, text)
	switch {
	case err != nil:
		return "", err
	case len(l.schema) >= l.Limits.MaxSchemaNames:
		return "", l.Exceed("--max-schema-names", "the graph has more than %d labels, edge types and property names", l.Limits.MaxSchemaNames)
	}
	name = strings.Clone(name)
	l.schema[strings.Clone(text)] = name
	return name, nil
}

// Number gives the next number to a new id, which is in normal form.
func (l *Loader) Number(id string) (int32, error) {
	if len(l.Numbers) >= l.Limits.MaxNodes {
		return 0, l.Exceed("--max-nodes", "the graph has more than %d nodes", l.Limits.MaxNodes)
	}
	node := int32(len(l.Numbers))
	l.Numbers[id] = node
	return node, nil
}

// AddNode adds a node whose id must be new.
func (l *Loader) AddNode(node graph.Node) (err error) {
	if node.ID, err = l.Name("node id", node.ID); err != nil {
		return err
	}
	if _, repeated := l.Numbers[node.ID]; repeated {
		return l.Fail("the node id %s is used twice; give each node its own", Quote(node.ID)).About(node.ID)
	}
	// A cell shares its memory with its whole row, which must not outlive the batch.
	node.ID = strings.Clone(node.ID)
	if _, err := l.Number(node.ID); err != nil {
		return err
	}
	return l.SendNode(node)
}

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
	if node.Properties, err = l.properties(node.Properties); err != nil {
		return err
	}
	return l.sink.AddNode(node)
}

// Find returns the number of the node at one end of an edge.
func (l *Loader) Find(id string) (int32, error) {
	if node, found := l.Numbers[id]; found {
		return node, nil
	}
	id, err := l.Name("node id", id)
	if node, found := l.Numbers[id]; found || err != nil {
		return node, err
	}
	unknown := l.Fail("an edge names the node %s, which is not among the nodes", Quote(id))
	return 0, unknown.Suggest(id, maps.Keys(l.Numbers)).About(id)
}

// between returns the edge between the nodes with these ids.
func (l *Loader) between(from, to, edgeType string, properties graph.Properties) (edge graph.Edge, err error) {
	edge.Type, edge.Properties = edgeType, properties
	if edge.From, err = l.Find(from); err == nil {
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

func (l *Loader) AddEdge(edge graph.Edge) (err error) {
	if err := l.CheckEdges(l.edges + 1); err != nil {
		return err
	}
	l.edges++
	if edge.Type, err = l.SchemaName("relationship type", edge.Type); err != nil {
		return err
	}
	if edge.Properties, err = l.properties(edge.Properties); err != nil {
		return err
	}
	return l.sink.AddEdge(edge)
}

func (l *Loader) CheckEdges(count int) error {
	if count > l.Limits.MaxEdges {
		return l.Exceed("--max-edges", "the graph has more than %d edges", l.Limits.MaxEdges)
	}
	return nil
}

// properties returns the properties under the normal forms of their names, and
// nil for none.
func (l *Loader) properties(given graph.Properties) (graph.Properties, error) {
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

func (l *Loader) Finish() error {
	switch {
	case l.repeats == 1:
		l.Warn("line %d repeats an edge, which counts once", l.firstRepeat)
	case l.repeats > 1:
		l.Warn("%d edges are repeated, the first on line %d; each counts once", l.repeats, l.firstRepeat)
	case len(l.Numbers) == 0:
		l.Warn("the graph has no nodes")
	}
	return l.ctx.Err()
}

// Quote spells a user's text for a message, cut short when it is long.
func Quote(text string) string {
	const shown = 60
	if quoted := fmt.Sprintf("%.*q", shown, text); len(text) <= shown || quoted == fmt.Sprintf("%q", text) {
		return quoted
	}
	return fmt.Sprintf("%.*q...", shown, text)
}

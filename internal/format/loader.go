package format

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

// loader stands between the readers and the sink. It numbers the nodes, checks
// names and counts, and knows the place in the files that an error is about.
type loader struct {
	ctx     context.Context
	options Options
	limits  Limits
	sink    graph.Sink

	in *input
	// line gives the line that the reader has reached, or 0.
	line func() int
	// done and total count bytes: of the files before this one, and of all.
	done, total int64

	nodes map[string]int32
	edges int
	// schema maps each label, type and property name to its normal form.
	schema map[string]string

	// arcs holds the causal edges so far, by their two ends.
	arcs    map[[2]int32]struct{}
	repeats int
	// firstRepeat is the line of the first repeated causal edge.
	firstRepeat int
}

func newLoader(ctx context.Context, options Options, limits Limits, sink graph.Sink) *loader {
	return &loader{
		ctx: ctx, options: options, limits: limits, sink: sink,
		nodes: map[string]int32{}, schema: map[string]string{}, arcs: map[[2]int32]struct{}{},
	}
}

// begin makes a file the current one.
func (l *loader) begin(in *input) {
	if l.in != nil {
		l.done += l.in.size
	}
	l.in = in
	l.stayAt(0)
}

func (l *loader) stayAt(line int) { l.line = func() int { return line } }

func (l *loader) fail(format string, args ...any) *fault.Error {
	return l.failAt(l.line(), format, args...)
}

func (l *loader) failAt(line int, format string, args ...any) *fault.Error {
	return fault.New(fault.InvalidFile, format, args...).At(l.in.Name, line, 0)
}

func (l *loader) exceed(setting, format string, args ...any) *fault.Error {
	return fault.Limit(setting, format, args...).At(l.in.Name, l.line(), 0)
}

func (l *loader) warn(format string, args ...any) {
	trace.Warn(l.ctx, "%s", strings.TrimPrefix(l.in.Name+": ", ": ")+fmt.Sprintf(format, args...))
}

// leaveOut warns of an attribute that no property can hold.
func (l *loader) leaveOut(attribute string) error {
	if _, err := l.schemaName("property name", attribute); err != nil {
		return err
	}
	l.warn("the attribute %s was left out where it is not a plain value or a list of one type", quote(attribute))
	return nil
}

func (l *loader) checkNesting(depth int) error {
	if depth > l.limits.MaxNesting {
		return l.exceed("--max-file-nesting", "the file nests more than %d levels deep", l.limits.MaxNesting)
	}
	return nil
}

// name returns the normal form of an id, label, type or property name.
func (l *loader) name(what, text string) (string, error) {
	if text == "" {
		return "", l.fail("a %s is empty", what)
	}
	if text = graph.Normalize(text); len(text) > l.limits.MaxNameLength {
		return "", l.exceed("--max-name-length", "the %s %s is longer than %d bytes", what, quote(text), l.limits.MaxNameLength)
	}
	return text, nil
}

// schemaName is name for a label, type or property name, of which there are few.
func (l *loader) schemaName(what, text string) (string, error) {
	if name, known := l.schema[text]; known {
		return name, nil
	}
	name, err := l.name(what, text)
	switch {
	case err != nil:
		return "", err
	case len(l.schema) >= l.limits.MaxSchemaNames:
		return "", l.exceed("--max-schema-names", "the graph has more than %d labels, edge types and property names", l.limits.MaxSchemaNames)
	}
	name = strings.Clone(name)
	l.schema[strings.Clone(text)] = name
	return name, nil
}

// number gives the next number to a new id, which is in normal form.
func (l *loader) number(id string) (int32, error) {
	if len(l.nodes) >= l.limits.MaxNodes {
		return 0, l.exceed("--max-nodes", "the graph has more than %d nodes", l.limits.MaxNodes)
	}
	node := int32(len(l.nodes))
	l.nodes[id] = node
	return node, nil
}

// addNode adds a node whose id must be new.
func (l *loader) addNode(node graph.Node) (err error) {
	if node.ID, err = l.name("node id", node.ID); err != nil {
		return err
	}
	if _, repeated := l.nodes[node.ID]; repeated {
		return l.fail("the node id %s is used twice; give each node its own", quote(node.ID)).About(node.ID)
	}
	// A cell shares its memory with its whole row, which must not outlive the batch.
	node.ID = strings.Clone(node.ID)
	if _, err := l.number(node.ID); err != nil {
		return err
	}
	return l.sendNode(node)
}

func (l *loader) sendNode(node graph.Node) (err error) {
	labels := make([]string, 0, len(node.Labels))
	for _, label := range node.Labels {
		if label, err = l.schemaName("label", label); err != nil {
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

// find returns the number of the node at one end of an edge.
func (l *loader) find(id string) (int32, error) {
	if node, found := l.nodes[id]; found {
		return node, nil
	}
	id, err := l.name("node id", id)
	if node, found := l.nodes[id]; found || err != nil {
		return node, err
	}
	unknown := l.fail("an edge names the node %s, which is not among the nodes", quote(id))
	return 0, unknown.Suggest(id, maps.Keys(l.nodes)).About(id)
}

// between returns the edge between the nodes with these ids.
func (l *loader) between(from, to, edgeType string, properties graph.Properties) (edge graph.Edge, err error) {
	edge.Type, edge.Properties = edgeType, properties
	if edge.From, err = l.find(from); err == nil {
		edge.To, err = l.find(to)
	}
	return edge, err
}

// addRelationship adds an edge of a property graph, where edges may be parallel.
func (l *loader) addRelationship(from, to, edgeType string, properties graph.Properties) error {
	edge, err := l.between(from, to, edgeType, properties)
	if err != nil {
		return err
	}
	return l.addEdge(edge)
}

func (l *loader) addEdge(edge graph.Edge) (err error) {
	if err := l.checkEdges(l.edges + 1); err != nil {
		return err
	}
	l.edges++
	if edge.Type, err = l.schemaName("relationship type", edge.Type); err != nil {
		return err
	}
	if edge.Properties, err = l.properties(edge.Properties); err != nil {
		return err
	}
	return l.sink.AddEdge(edge)
}

func (l *loader) checkEdges(count int) error {
	if count > l.limits.MaxEdges {
		return l.exceed("--max-edges", "the graph has more than %d edges", l.limits.MaxEdges)
	}
	return nil
}

// properties returns the properties under the normal forms of their names, and
// nil for none.
func (l *loader) properties(given graph.Properties) (graph.Properties, error) {
	if len(given) == 0 {
		return nil, nil
	}
	var renamed []string
	for key := range given {
		if name, err := l.schemaName("property name", key); err != nil {
			return nil, err
		} else if name != key {
			renamed = append(renamed, key)
		}
	}
	for _, key := range renamed {
		if _, taken := given[l.schema[key]]; taken {
			return nil, l.fail("the property %s is given twice, in two Unicode forms", quote(key))
		}
		given[l.schema[key]] = given[key]
		delete(given, key)
	}
	return given, nil
}

func (l *loader) finish() error {
	switch {
	case l.repeats == 1:
		l.warn("line %d repeats an edge, which counts once", l.firstRepeat)
	case l.repeats > 1:
		l.warn("%d edges are repeated, the first on line %d; each counts once", l.repeats, l.firstRepeat)
	case len(l.nodes) == 0:
		l.warn("the graph has no nodes")
	}
	return l.ctx.Err()
}

// quote spells a user's text for a message, cut short when it is long.
func quote(text string) string {
	const shown = 60
	if quoted := fmt.Sprintf("%.*q", shown, text); len(text) <= shown || quoted == fmt.Sprintf("%q", text) {
		return quoted
	}
	return fmt.Sprintf("%.*q...", shown, text)
}

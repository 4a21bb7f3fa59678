// Package tables reads CSV, other delimited text and workbooks, and writes a graph as tables.
//
// Start with readTables, which reads a property graph from tables of nodes and of
// relationships. Find, in layout.go, works out a file's separator and header; kind.go says what
// the table holds, header.go what a typed header means, and package guess what the other
// columns are. archive.go turns a workbook or a zip into such files. Package diagrams builds
// its edge lists and matrices on the same Table.
package tables

import (
	"maps"
	"slices"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/base/lists"
	"collider/internal/format/codec"
	"collider/internal/graph"
)

// The roles of a file.
const (
	nodesRole, edgesRole = "nodes", "relationships"
	roleNames            = "nodes, nodes:Label, relationships or relationships:TYPE"
)

// NodesAndRelationships is a property graph in tables, plain or in the manner of neo4j-admin's
// import. It is the one format that reads all the files of the loader, and it is written as a zip.
var NodesAndRelationships = codec.Format{
	Name:   "tables",
	Read:   readTables,
	Output: codec.Output{MediaType: "application/zip", Extension: ".zip", Write: codec.InMemory(writeZip)},
}

// tableSet is the tables of one import.
type tableSet struct {
	*codec.Loader
	nodes []*nodeTable
	edges []*Table
}

// readTables reads all the nodes and then all the relationships.
func readTables(l *codec.Loader) {
	s := &tableSet{Loader: l}
	var unclear []*Table
	for _, t := range findAll(l) {
		switch t.kind() {
		case nodesRole:
			s.nodes = append(s.nodes, planNodes(t))
		case edgesRole:
			s.edges = append(s.edges, t)
		default:
			unclear = append(unclear, t)
		}
	}
	for _, t := range unclear {
		if s.joinsNodes(t) {
			s.edges = append(s.edges, t)
		} else {
			s.nodes = append(s.nodes, planNodes(t))
		}
	}
	if len(s.nodes) == 0 {
		l.Check(fault.New(fault.InvalidRequest, "relationships need their nodes: add a part named nodes, or send an edge list by itself"))
	}
	s.read()
}

// ReadNodes reads a table that comes by itself as one of nodes.
func (t *Table) ReadNodes() {
	t.warnIfLikeEdges()
	(&tableSet{Loader: t.Loader, nodes: []*nodeTable{planNodes(t)}}).read()
}

// kind says whether a table among several holds nodes or relationships: by its role or its header. It is empty if neither shows.
func (t *Table) kind() string {
	switch kind, _, _ := strings.Cut(t.file.Role, ":"); {
	case kind != "":
		return kind
	case t.columns.find(fieldID) >= 0:
		return nodesRole
	case t.KnownHeader && !t.endsAreValues(), t.drawsEdges():
		return edgesRole
	case t.columns.named("id") >= 0:
		return nodesRole
	}
	return ""
}

// joinsNodes reports whether the first two columns of a table hold ids of other tables, and
// look like keys: there are no more columns, or their names point to those tables.
func (s *tableSet) joinsNodes(t *Table) bool {
	first := t.firstColumn()
	isKey := func(i int) bool {
		return slices.ContainsFunc(s.nodes, func(n *nodeTable) bool {
			return n.ids != nil && (t.namedColumns() == 2 || n.isMeantBy(t.columns[i].name)) &&
				t.sampleIs(i, func(id string) bool { return n.ids.has(graph.Normalize(id)) })
		})
	}
	if t.namedColumns() < 2 || !isKey(first) || !isKey(first+1) {
		return false
	}
	t.makeCurrent()
	t.Warn("the first two columns hold ids of other tables, so each row was read as an edge; if it is a node, send the table as nodes")
	return true
}

func (s *tableSet) read() {
	if s.Err != nil {
		return
	}
	s.checkColumnsOfOptions()
	s.label()
	for _, n := range s.nodes {
		if n.ids != nil && len(n.key) > 0 && len(s.edges) == 0 {
			key := n.columns[n.key[0]]
			n.ids.asDates = key.name != "" && key.guessed != nil && key.guessed.HoldsDates
		}
		if n.ids != nil && len(s.edges) == 0 {
			n.ids.values = nil
		}
		n.read(s.isDiagram(), s.separatorOf(n))
	}
	for _, t := range s.edges {
		s.readEdges(t)
	}
}

// isDiagram reports whether the tables are the variables and edges of a causal diagram, whose plain
// columns may give roles. In a table of data, outcome=1 is a value like any other.
func (s *tableSet) isDiagram() bool {
	if len(s.nodes) != 1 || len(s.edges) == 0 {
		return false
	}
	n := s.nodes[0]
	isFlag := func(cell string) bool {
		_, ok := codec.Flag(cell)
		return ok
	}
	for _, name := range []string{graph.Latent, "unobserved", "observed"} {
		if i := n.columns.named(name); i >= 0 && n.columns[i].guessed != nil && n.sampleIs(i, isFlag) {
			return true
		}
	}
	return n.ids != nil && slices.Equal(n.labels, codec.VariableLabels) && !slices.ContainsFunc(s.edges, (*Table).hasGivenType)
}

func (s *tableSet) checkColumnsOfOptions() {
	var ofNodes, all columns
	for _, n := range s.nodes {
		ofNodes = append(ofNodes, n.columns...)
	}
	for _, t := range s.edges {
		all = append(all, t.columns...)
	}
	if s.Options.ID != "" && s.Options.ID != codec.RowNumbers {
		s.Check(ofNodes.checkNamed("id", s.Options.ID))
	}
	s.Check(ofNodes.checkNamed("link", s.Options.Link...))
	s.Check(append(all, ofNodes...).checkTypes(s.Options))
}

// CheckTypes refuses the option types if it names a column that the table lacks.
func (t *Table) CheckTypes() { t.Check(t.columns.checkTypes(t.Options)) }

func (cs columns) checkTypes(options codec.Options) error {
	return cs.checkNamed("types", slices.Sorted(maps.Keys(options.ColumnTypes()))...)
}

func (cs columns) checkNamed(option string, names ...string) error {
	for _, name := range names {
		if cs.named(name) < 0 {
			unknown := fault.New(fault.InvalidRequest, "%s= names the column %s, which no table has", option, codec.Quote(name))
			return unknown.Suggest(name, slices.Values(lists.Map(cs, func(c column) string { return c.name })))
		}
	}
	return nil
}

// separatorOf returns what stands between the parts of a table's composite id.
func (s *tableSet) separatorOf(n *nodeTable) string {
	for _, t := range s.edges {
		for _, field := range []string{fieldStart, fieldEnd} {
			if ends := t.columns.findAll(field); len(n.key) > 1 && len(ends) < 2 && t.columns.spaceOf(ends) == n.columns.spaceOf(n.key) {
				return ""
			}
		}
	}
	return idSeparator
}

func (cs columns) spaceOf(key []int) string {
	if len(key) == 0 {
		return ""
	}
	return cs[key[0]].space
}

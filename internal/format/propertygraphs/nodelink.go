package propertygraphs

import (
	"errors"

	"collider/internal/format/codec"
)

// NodeLink is the JSON that networkx's node_link_data writes.
var NodeLink = codec.Format{
	Name:      "nodelink",
	Signature: jsonSignature,
	Confirm:   isNodeLink,
	Read:      jsonDialect{edgeKeys: []string{"links", "edges"}, node: readLinkedNode, edge: readLink, other: readNodeLinkSetting}.read,
}

// errDecided ends the pass of isNodeLink early.
var errDecided = errors.New("the format is known")

// isNodeLink tells node-link from Collider's JSON by the top keys, or by the first edge.
func isNodeLink(l *codec.Loader) (found bool) {
	scanJSON(l, l.Preview, func(s *jsonScanner, key string) {
		switch key {
		case "directed", "multigraph", "links", "elements":
			found = true
			s.Err = errDecided
		case "edges":
			s.records(key, func(s *jsonScanner, fields map[string]any) {
				found = fields["source"] != nil && fields["type"] == nil && fields["properties"] == nil
				s.Err = errDecided
			})
		default:
			s.skip()
		}
	})
	if errors.Is(l.Err, errDecided) {
		l.Err = nil
	}
	return found
}

func readLinkedNode(s *jsonScanner, fields map[string]any) {
	name := s.takeID(fields, "id")
	s.toProperties(fields, s.leaveOutUnstorable)
	s.AddVariable(name, fields)
}

func readLink(s *jsonScanner, fields map[string]any) {
	from, to := s.takeID(fields, "source"), s.takeID(fields, "target")
	s.toProperties(fields, s.leaveOutUnstorable)
	s.AddStatedEdge(from, to, fields)
}

// leaveOutUnstorable only warns of an attribute that no property can hold, since networkx
// allows any value. A malformed value is still an error.
func (s *jsonScanner) leaveOutUnstorable(name string, err error) {
	if errors.Is(err, codec.ErrUnstorable) {
		s.WarnLeftOut(name)
	} else {
		s.Fail("attribute %s: %v", codec.Quote(name), err)
	}
}

func readNodeLinkSetting(s *jsonScanner, key string) {
	switch key {
	case "directed":
		if s.value() != true {
			s.CheckUndirected(s.Line(), `the graph is undirected, as "directed" is not true`)
		}
	case "multigraph", "graph":
		s.skip()
	case "adjacency", "elements":
		s.Fail("this is networkx's adjacency JSON or Cytoscape's, which Collider does not read; save the graph as node-link JSON or GraphML")
	default:
		s.WarnLeftOut(key)
		s.skip()
	}
}

package propertygraphs

import (
	"errors"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// ReadNodeLink reads what networkx's node_link_data writes.
func ReadNodeLink(l *codec.Loader) error {
	return jsonDialect{
		edgeKeys: []string{"links", "edges"},
		node:     readLinkedNode,
		edge:     readLink,
		other:    readNodeLinkSetting,
	}.read(l)
}

func readLinkedNode(s *jsonScanner, fields map[string]any) error {
	name, err := s.takeID(fields, "id")
	if err == nil {
		err = s.convert(fields, s.forgive)
	}
	if err != nil {
		return err
	}
	return s.AddNode(codec.Variable(name, fields))
}

func readLink(s *jsonScanner, fields map[string]any) error {
	from, to, err := s.takeEnds(fields, "source", "target")
	if err == nil {
		err = s.convert(fields, s.forgive)
	}
	if err != nil {
		return err
	}
	return s.AddArc(from, to, graph.Causes, fields)
}

// forgive lets a file of another tool have attributes that are no properties.
func (s *jsonScanner) forgive(name string, err error) error {
	if !errors.Is(err, errUnstorable) {
		return s.Fail("attribute %s: %v", codec.Quote(name), err)
	}
	return s.LeaveOut(name)
}

func readNodeLinkSetting(s *jsonScanner, key string) error {
	switch key {
	case "directed":
		return s.expect('t', `the graph is undirected, as "directed" is not true; `+codec.NeedsDirections)
	case "multigraph", "graph":
		return s.skip()
	}
	if err := s.LeaveOut(key); err != nil {
		return err
	}
	return s.skip()
}

var errDetected = errors.New("the format is known")

// DetectJSON tells the two JSON formats apart by their keys, or by the first edge.
func DetectJSON(l *codec.Loader) (string, error) {
	name := "json"
	err := scanJSON(l, l.Skim, func(s *jsonScanner, key string) error {
		switch key {
		case "directed", "multigraph", "links":
			name = "nodelink"
			return errDetected
		case "edges":
			return s.records(key, func(fields map[string]any) error {
				if fields["source"] != nil && fields["type"] == nil && fields["properties"] == nil {
					name = "nodelink"
				}
				return errDetected
			})
		}
		return s.skip()
	})
	if errors.Is(err, errDetected) {
		err = nil
	}
	return name, err
}

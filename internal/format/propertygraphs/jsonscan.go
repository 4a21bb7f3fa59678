package propertygraphs

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// jsonScanner walks a JSON file as a stream.
type jsonScanner struct {
	*codec.Loader
	text    *codec.Stream
	decoder *jsontext.Decoder
	// record is the offset of the node or edge that is being read, or 0.
	record int64
}

// scanJSON makes one pass over the members of the file's top object.
func scanJSON(l *codec.Loader, open func() (*codec.Stream, error), member func(s *jsonScanner, key string) error) error {
	text, err := open()
	if err != nil {
		return err
	}
	defer text.Close()
	s := &jsonScanner{Loader: l, text: text, decoder: jsontext.NewDecoder(text)}
	l.Line = func() int {
		if s.record > 0 {
			return lineAt(l, s.record)
		}
		return lineAt(l, s.decoder.InputOffset())
	}
	err = s.object(`the file must be one object with "nodes" and "edges"`, func(key string) error { return member(s, key) })
	if err != nil {
		return err
	}
	if _, err := s.decoder.ReadToken(); err == nil {
		return l.Fail("more text follows the graph; a file holds one JSON object")
	} else if !errors.Is(err, io.EOF) {
		return s.explain(err)
	}
	return nil
}

// lineAt finds the line of an offset by reading the file again, which spares
// the pass that succeeds from counting.
func lineAt(l *codec.Loader, offset int64) int {
	defer func(line func() int) { l.Line = line }(l.Line)
	l.StayAt(0)
	text, err := l.Skim()
	if err != nil {
		return 0
	}
	defer text.Close()
	line, chunk, before := 1, make([]byte, codec.BufferSize), io.LimitReader(text, offset)
	for err == nil {
		var n int
		text.Mark()
		n, err = before.Read(chunk)
		line += bytes.Count(chunk[:n], []byte("\n"))
	}
	return line
}

func (s *jsonScanner) token() (jsontext.Token, error) {
	if s.record == 0 {
		s.text.Mark()
	}
	token, err := s.decoder.ReadToken()
	if err != nil {
		return token, s.explain(err)
	}
	return token, s.CheckNesting(s.decoder.StackDepth())
}

func (s *jsonScanner) explain(err error) error {
	syntax, malformed := errors.AsType[*jsontext.SyntacticError](err)
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return s.FailAt(lineAt(s.Loader, s.decoder.InputOffset()), "the JSON ends too early; the file may be cut short")
	case malformed && errors.Is(err, jsontext.ErrDuplicateName):
		return s.FailAt(lineAt(s.Loader, syntax.ByteOffset), "the key %s occurs twice in one object", codec.Quote(syntax.JSONPointer.LastToken()))
	case malformed:
		return s.FailAt(lineAt(s.Loader, syntax.ByteOffset), "this is not valid JSON: %v", syntax.Err)
	}
	return err
}

func (s *jsonScanner) expect(kind jsontext.Kind, complaint string) error {
	token, err := s.token()
	if err == nil && token.Kind() != kind {
		return s.Fail("%s", complaint)
	}
	return err
}

// object reads an object. The function must read the value of each member.
func (s *jsonScanner) object(complaint string, member func(key string) error) error {
	if err := s.expect('{', complaint); err != nil {
		return err
	}
	return s.members(member)
}

func (s *jsonScanner) members(member func(key string) error) error {
	for {
		key, err := s.token()
		if err != nil || key.Kind() == '}' {
			return err
		}
		if err := member(key.String()); err != nil {
			return err
		}
	}
}

// records reads a list of objects, one at a time.
func (s *jsonScanner) records(key string, each func(fields map[string]any) error) error {
	if err := s.expect('[', codec.Quote(key)+" must be a list"); err != nil {
		return err
	}
	for {
		token, err := s.token()
		if err != nil || token.Kind() == ']' {
			return err
		}
		if token.Kind() != '{' {
			return s.Fail("each item of %s must be an object", codec.Quote(key))
		}
		s.record = s.decoder.InputOffset()
		fields, err := s.fields()
		if err == nil {
			err = each(fields)
		}
		if s.record = 0; err != nil {
			return err
		}
	}
}

func (s *jsonScanner) fields() (map[string]any, error) {
	fields := map[string]any{}
	return fields, s.members(func(key string) (err error) {
		fields[key], err = s.value()
		return err
	})
}

// value reads nil, a bool, a string, a json.Number, an []any or a map[string]any.
func (s *jsonScanner) value() (any, error) {
	token, err := s.token()
	if err != nil {
		return nil, err
	}
	switch token.Kind() {
	case '"':
		return token.String(), nil
	case '0':
		return json.Number(token.String()), nil
	case 't', 'f':
		return token.Bool(), nil
	case '{':
		return s.fields()
	case '[':
		list := []any{}
		for s.decoder.PeekKind() != ']' {
			item, err := s.value()
			if err != nil {
				return nil, err
			}
			list = append(list, item)
		}
		_, err = s.token()
		return list, err
	}
	return nil, nil
}

func (s *jsonScanner) skip() error {
	for depth := s.decoder.StackDepth(); ; {
		if _, err := s.token(); err != nil || s.decoder.StackDepth() == depth {
			return err
		}
	}
}

// takeID removes from the fields a node id, which may be a string or a number.
func (s *jsonScanner) takeID(fields map[string]any, key string) (string, error) {
	value := fields[key]
	delete(fields, key)
	switch value := value.(type) {
	case string:
		return value, nil
	case json.Number:
		return string(value), nil
	case nil:
		return "", s.Fail("%q is missing", key)
	}
	return "", s.Fail("%q must be a string or a number", key)
}

var errUnstorable = errors.New("a value must be a string, a number, a boolean, a typed value such as " +
	`{"date": "2024-05-01"}, or a list of one of these`)

// propertyOf turns a JSON value into a property value, or nil for null.
func propertyOf(value any) (any, error) {
	switch value := value.(type) {
	case json.Number:
		return codec.ParseNumber(string(value))
	case []any:
		for i, item := range value {
			var err error
			if value[i], err = propertyOf(item); err != nil {
				return nil, err
			}
		}
		if list, ok := graph.StorableList(value); ok {
			return list, nil
		}
		return nil, errUnstorable
	case map[string]any:
		for kind, text := range value {
			text, isText := text.(string)
			if isText && len(value) == 1 && (kind == "float" || graph.Kind(kind).Known()) {
				return codec.ParserOf(kind)(strings.TrimSpace(text))
			}
		}
		return nil, errUnstorable
	}
	return value, nil
}

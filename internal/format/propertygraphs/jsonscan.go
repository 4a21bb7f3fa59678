package propertygraphs

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"

	"collider/internal/format/codec"

	"github.com/go-json-experiment/json/jsontext"
)

// jsonScanner walks a JSON file as a stream. Once its loader has failed, it reads no
// further.
type jsonScanner struct {
	*codec.Loader
	text    *codec.Stream
	decoder *jsontext.Decoder
	// recordStart is the offset of the node or edge that is being read, or 0 between them.
	recordStart int64
}

// scanJSON walks over the file's top object, in the loader's Pass or Preview. The function
// member must read the value of each key.
func scanJSON(l *codec.Loader, pass func(func(*codec.Stream)), member func(s *jsonScanner, key string)) {
	pass(func(text *codec.Stream) {
		s := &jsonScanner{Loader: l, text: text, decoder: jsontext.NewDecoder(text)}
		l.Line = func() int { return s.lineAt(cmp.Or(s.recordStart, s.decoder.InputOffset())) }
		s.expect('{', `the file must be one object with "nodes" and "edges"`)
		s.members(func(key string) { member(s, key) })
		if l.Err != nil {
			return
		}
		if _, err := s.decoder.ReadToken(); err == nil {
			l.Fail("more text follows the graph; a file holds one JSON object")
		} else if !errors.Is(err, io.EOF) {
			s.failDecoding(err)
		}
	})
}

// lineAt finds the line of an offset by reading the file again. Only errors and warnings
// need a line, so the main pass does not count them.
func (s *jsonScanner) lineAt(offset int64) int {
	// An error in this pass must not ask for its line in turn.
	defer func(line func() int) { s.Line = line }(s.Line)
	s.SetLine(0)
	line := 1
	s.Preview(func(text *codec.Stream) {
		before, chunk := io.LimitReader(text, offset), make([]byte, codec.BufferSize)
		for more := true; more; {
			text.StartRecord()
			n, err := before.Read(chunk)
			line += bytes.Count(chunk[:n], []byte("\n"))
			more = err == nil
		}
	})
	return line
}

// token returns the next token. After an error it returns one of no kind.
func (s *jsonScanner) token() jsontext.Token {
	if s.Err != nil {
		return jsontext.Token{}
	}
	if s.recordStart == 0 {
		s.text.StartRecord()
	}
	token, err := s.decoder.ReadToken()
	if err != nil {
		s.failDecoding(err)
		return jsontext.Token{}
	}
	s.CheckNesting(s.decoder.StackDepth())
	return token
}

// failDecoding rewords an error of the decoder for the user, and keeps one of the stream
// as it is.
func (s *jsonScanner) failDecoding(err error) {
	syntax, malformed := errors.AsType[*jsontext.SyntacticError](err)
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		s.FailAt(s.lineAt(s.decoder.InputOffset()), "the JSON ends too early; the file may be cut short")
	case malformed && errors.Is(err, jsontext.ErrDuplicateName):
		s.FailAt(s.lineAt(syntax.ByteOffset), "the key %s occurs twice in one object", codec.Quote(syntax.JSONPointer.LastToken()))
	case malformed:
		s.FailAt(s.lineAt(syntax.ByteOffset), "this is not valid JSON: %v", syntax.Err)
	default:
		s.Check(err)
	}
}

func (s *jsonScanner) expect(kind jsontext.Kind, complaint string) {
	if token := s.token(); token.Kind() != kind {
		s.Fail("%s", complaint)
	}
}

// members reads the rest of an object. The function must read the value of each member.
func (s *jsonScanner) members(member func(key string)) {
	for key := s.token(); s.Err == nil && key.Kind() != '}'; key = s.token() {
		member(key.String())
	}
}

// records reads the list of objects under a key, and holds one of them at a time.
func (s *jsonScanner) records(key string, read func(s *jsonScanner, fields map[string]any)) {
	s.expect('[', codec.Quote(key)+" must be a list")
	for token := s.token(); s.Err == nil && token.Kind() != ']'; token = s.token() {
		if token.Kind() != '{' {
			s.Fail("each item of %s must be an object", codec.Quote(key))
		}
		s.recordStart = s.decoder.InputOffset()
		fields := s.fields()
		if s.Err == nil {
			read(s, fields)
		}
		s.recordStart = 0
	}
}

// fields reads the rest of an object into memory.
func (s *jsonScanner) fields() map[string]any {
	fields := map[string]any{}
	s.members(func(key string) { fields[key] = s.value() })
	return fields
}

// value reads nil, a bool, a string, a json.Number, an []any or a map[string]any.
func (s *jsonScanner) value() any {
	token := s.token()
	switch token.Kind() {
	case '"':
		return token.String()
	case '0':
		return json.Number(token.String())
	case 't', 'f':
		return token.Bool()
	case '{':
		return s.fields()
	case '[':
		list := []any{}
		for s.Err == nil && s.decoder.PeekKind() != ']' {
			list = append(list, s.value())
		}
		s.token()
		return list
	}
	return nil
}

// skip passes over a value of any size without holding it.
func (s *jsonScanner) skip() {
	depth := s.decoder.StackDepth()
	s.token()
	for s.Err == nil && s.decoder.StackDepth() > depth {
		s.token()
	}
}

// takeID removes from the fields a node id, which may be a string or a number.
func (s *jsonScanner) takeID(fields map[string]any, key string) string {
	value := fields[key]
	delete(fields, key)
	switch value := value.(type) {
	case string:
		return value
	case json.Number:
		return string(value)
	case nil:
		s.Fail("%q is missing", key)
	default:
		s.Fail("%q must be a string or a number", key)
	}
	return ""
}

// toProperties turns JSON values into property values, in place. It removes nulls, and
// the values that it cannot convert, for which it calls failed.
func (s *jsonScanner) toProperties(fields map[string]any, failed func(name string, err error)) {
	for name, given := range fields {
		value, err := codec.PropertyOfJSON(given)
		fields[name] = value
		if err != nil || value == nil {
			delete(fields, name)
		}
		if err != nil {
			failed(name, err)
		}
	}
}

package format

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"collider/internal/base/fault"
)

// element is one XML element. Names are in lower case and have no namespace.
type element struct {
	name       string
	attributes []xml.Attr
	line       int
	text       string
	children   []*element
}

func (e *element) attribute(name string) (string, bool) {
	for _, attribute := range e.attributes {
		if attribute.Name.Local == name {
			return attribute.Value, true
		}
	}
	return "", false
}

func (e *element) get(name string) string {
	value, _ := e.attribute(name)
	return value
}

// texts returns the trimmed text of each child of this name.
func (e *element) texts(name string) (texts []string) {
	for _, child := range e.children {
		if child.name == name {
			texts = append(texts, strings.TrimSpace(child.text))
		}
	}
	return texts
}

// descendant returns the first element of this name below e, or nil.
func (e *element) descendant(name string) *element {
	for _, child := range e.children {
		if child.name == name {
			return child
		}
		if found := child.descendant(name); found != nil {
			return found
		}
	}
	return nil
}

// xmlScanner walks an XML file as a stream. It knows no entities but the five
// of XML itself, and follows no address.
type xmlScanner struct {
	*loader
	text    *stream
	decoder *xml.Decoder
	depth   int
}

// scanXML makes one pass over a file that has this root and, in it, one element
// named body. It visits the body as it opens, without children, and then each
// whole child of the root or of the body.
func (l *loader) scanXML(root, body string, visit func(*element) error) error {
	text, err := l.open()
	if err != nil {
		return err
	}
	defer text.close()
	s := &xmlScanner{loader: l, text: text, decoder: xml.NewDecoder(text.Reader)}
	// The text is UTF-8 by now, whatever it declares.
	s.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	bodies := 0
	for {
		text.mark()
		e, err := s.nextElement(nil)
		switch {
		case errors.Is(err, io.EOF) && bodies == 0:
			return l.failAt(s.reached(), "the file has no <%s> element", body)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil || e == nil:
		case s.depth == 1 && e.name != root:
			return l.failAt(e.line, "expected <%s> but found <%s>; of XML formats, Collider reads GraphML and XMLBIF", root, e.name)
		case s.depth == 1:
		case s.depth == 2 && e.name == body:
			if bodies++; bodies > 1 {
				return l.failAt(e.line, "the file has a second <%s>; import one at a time", body)
			}
			err = visit(e)
		default:
			if err = s.fill(e); err == nil {
				l.stayAt(e.line)
				err = visit(e)
			}
		}
		if err != nil {
			return err
		}
	}
}

func (s *xmlScanner) reached() int {
	line, _ := s.decoder.InputPos()
	return line
}

// nextElement returns the next element that opens, or nil when one closes. It
// adds the text on the way to the builder, if there is one.
func (s *xmlScanner) nextElement(text *strings.Builder) (*element, error) {
	s.line = s.reached
	for {
		line := s.reached()
		token, err := s.decoder.Token()
		if err != nil {
			return nil, s.explain(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			s.depth++
			return &element{name: strings.ToLower(token.Name.Local), attributes: token.Attr, line: line}, s.checkNesting(s.depth)
		case xml.EndElement:
			s.depth--
			return nil, nil
		case xml.CharData:
			if text != nil {
				text.Write(token)
			}
		}
	}
}

func (s *xmlScanner) explain(err error) error {
	if syntax, malformed := errors.AsType[*xml.SyntaxError](err); malformed {
		return s.failAt(syntax.Line, "this is not valid XML, or uses an entity, which is never resolved: %.200s", syntax.Msg)
	}
	if errors.Is(err, io.EOF) || fault.CodeOf(err) != fault.Internal || s.ctx.Err() != nil {
		return err
	}
	return s.fail("the XML cannot be read; it must be of version 1.0").Because(err)
}

// fill reads the content of the element that has just opened.
func (s *xmlScanner) fill(e *element) error {
	var text strings.Builder
	for {
		child, err := s.nextElement(&text)
		if err != nil || child == nil {
			e.text = text.String()
			return err
		}
		if err := s.fill(child); err != nil {
			return err
		}
		e.children = append(e.children, child)
	}
}

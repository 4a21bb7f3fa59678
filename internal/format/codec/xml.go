package codec

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"collider/internal/base/fault"
)

// Element is one XML element. Names are in lower case and have no namespace.
type Element struct {
	Name       string
	attributes []xml.Attr
	Line       int
	Text       string
	Children   []*Element
}

// Attribute returns the value of an attribute, and whether the element has it.
func (e *Element) Attribute(name string) (string, bool) {
	for _, attribute := range e.attributes {
		if attribute.Name.Local == name {
			return attribute.Value, true
		}
	}
	return "", false
}

// Get returns the value of an attribute, which is empty if the element lacks it.
func (e *Element) Get(name string) string {
	value, _ := e.Attribute(name)
	return value
}

// Texts returns the trimmed text of each child of this name.
func (e *Element) Texts(name string) (texts []string) {
	for _, child := range e.Children {
		if child.Name == name {
			texts = append(texts, strings.TrimSpace(child.Text))
		}
	}
	return texts
}

// Descendant returns the first element of this name below e, or nil.
func (e *Element) Descendant(name string) *Element {
	for _, child := range e.Children {
		if child.Name == name {
			return child
		}
		if found := child.Descendant(name); found != nil {
			return found
		}
	}
	return nil
}

// xmlScanner walks an XML file as a stream. It resolves only the five entities that XML
// predefines, so a file cannot make it fetch an address or expand without bound.
type xmlScanner struct {
	*Loader
	text    *Stream
	decoder *xml.Decoder
	depth   int
}

// ScanXML makes one pass over a file that has this root and, in it, one element
// named body. It visits the body as it opens, without children, and then each
// whole child of the root or of the body.
func (l *Loader) ScanXML(root, body string, visit func(*Element) error) error {
	text, err := l.Open()
	if err != nil {
		return err
	}
	defer text.Close()
	s := &xmlScanner{Loader: l, text: text, decoder: xml.NewDecoder(text.Reader)}
	// The text is UTF-8 already, whatever it declares.
	s.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	bodies := 0
	for {
		text.StartRecord()
		e, err := s.nextElement(nil)
		switch {
		case errors.Is(err, io.EOF) && bodies == 0:
			return l.FailAt(s.currentLine(), "the file has no <%s> element", body)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil || e == nil:
			// The error is returned below. Without one, the root or the body has closed.
		case s.depth == 1 && e.Name != root:
			return l.FailAt(e.Line, "expected <%s> but found <%s>; of XML formats, Collider reads GraphML and XMLBIF", root, e.Name)
		case s.depth == 1:
			// The root itself is not visited.
		case s.depth == 2 && e.Name == body:
			bodies++
			if bodies > 1 {
				return l.FailAt(e.Line, "the file has a second <%s>; import one at a time", body)
			}
			err = visit(e)
		default:
			err = s.readContent(e)
			if err == nil {
				l.SetLine(e.Line)
				err = visit(e)
			}
		}
		if err != nil {
			return err
		}
	}
}

func (s *xmlScanner) currentLine() int {
	line, _ := s.decoder.InputPos()
	return line
}

// nextElement returns the next element that opens, or nil when one closes. It
// adds the text on the way to the builder, if there is one.
func (s *xmlScanner) nextElement(text *strings.Builder) (*Element, error) {
	s.Line = s.currentLine
	for {
		line := s.currentLine()
		token, err := s.decoder.Token()
		if err != nil {
			return nil, s.explain(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			s.depth++
			return &Element{Name: strings.ToLower(token.Name.Local), attributes: token.Attr, Line: line}, s.CheckNesting(s.depth)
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

// explain rewords an error of the decoder for the user. Errors of the stream pass as they
// are.
func (s *xmlScanner) explain(err error) error {
	if syntax, malformed := errors.AsType[*xml.SyntaxError](err); malformed {
		return s.FailAt(syntax.Line, "this is not valid XML, or uses an entity, which is never resolved: %.200s", syntax.Msg)
	}
	if errors.Is(err, io.EOF) || fault.CodeOf(err) != fault.Internal || s.ctx.Err() != nil {
		return err
	}
	return s.Fail("the XML cannot be read; it must be of version 1.0").Because(err)
}

// readContent reads the text and children of the element that has just opened.
func (s *xmlScanner) readContent(e *Element) error {
	var text strings.Builder
	for {
		child, err := s.nextElement(&text)
		if err != nil || child == nil {
			e.Text = text.String()
			return err
		}
		if err := s.readContent(child); err != nil {
			return err
		}
		e.Children = append(e.Children, child)
	}
}

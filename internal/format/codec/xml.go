package codec

import (
	"encoding/xml"
	"errors"
	"io"
	"iter"
	"slices"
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

// Descendants yields the elements of this name below e, in the order of the file.
func (e *Element) Descendants(name string) iter.Seq[*Element] {
	var visit func(*Element, func(*Element) bool) bool
	visit = func(parent *Element, yield func(*Element) bool) bool {
		return !slices.ContainsFunc(parent.Children, func(child *Element) bool {
			return child.Name == name && !yield(child) || !visit(child, yield)
		})
	}
	return func(yield func(*Element) bool) { visit(e, yield) }
}

// Descendant returns the first of the Descendants, or nil.
func (e *Element) Descendant(name string) *Element {
	for first := range e.Descendants(name) {
		return first
	}
	return nil
}

// xmlScanner walks an XML file as a stream. It resolves only the five entities that XML
// predefines, so a file cannot make it fetch an address or expand without bound.
type xmlScanner struct {
	*Loader
	decoder *xml.Decoder
	depth   int
	atEnd   bool
}

// ScanXML makes one pass over a file that has this root and, in it, one element
// named body. It visits the body as it opens, without children, and then each
// whole child of the root or of the body.
func (l *Loader) ScanXML(root, body string, visit func(*Element)) {
	l.Pass(func(text *Stream) {
		s := &xmlScanner{Loader: l, decoder: xml.NewDecoder(text.Reader)}
		// The text is UTF-8 already, whatever it declares.
		s.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
		sawBody := false
		for l.Err == nil && !s.atEnd {
			text.StartRecord()
			e := s.nextElement(nil)
			switch {
			case e == nil, s.depth == 1 && e.Name == root:
				// Neither a closing tag nor the root is visited.
			case s.depth == 1:
				l.FailAt(e.Line, "expected <%s> but found <%s>; of XML formats, Collider reads GraphML, XMLBIF and XDSL", root, e.Name)
			case s.depth == 2 && e.Name == body:
				if sawBody {
					l.FailAt(e.Line, "the file has a second <%s>; import one at a time", body)
				}
				sawBody = true
				visit(e)
			default:
				s.readContent(e)
				l.SetLine(e.Line)
				visit(e)
			}
		}
		if !sawBody {
			l.FailAt(s.currentLine(), "the file has no <%s> element", body)
		}
	})
}

func (s *xmlScanner) currentLine() int {
	line, _ := s.decoder.InputPos()
	return line
}

// nextElement returns the next element that opens. It returns nil when one closes, at the
// end of the file and after an error. It adds the text on the way to the builder, if there is one.
func (s *xmlScanner) nextElement(text *strings.Builder) *Element {
	s.Line = s.currentLine
	for s.Err == nil && !s.atEnd {
		line := s.currentLine()
		token, err := s.decoder.Token()
		if err != nil {
			s.stop(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			s.depth++
			s.CheckNesting(s.depth)
			return &Element{Name: strings.ToLower(token.Name.Local), attributes: token.Attr, Line: line}
		case xml.EndElement:
			s.depth--
			return nil
		case xml.CharData:
			if text != nil {
				text.Write(token)
			}
		}
	}
	return nil
}

// stop ends the pass. It rewords an error of the decoder for the user, and keeps one of
// the stream as it is.
func (s *xmlScanner) stop(err error) {
	syntax, malformed := errors.AsType[*xml.SyntaxError](err)
	switch {
	case malformed:
		s.FailAt(syntax.Line, "this is not valid XML, or uses an entity, which is never resolved: %.200s", syntax.Msg)
	case errors.Is(err, io.EOF):
		s.atEnd = true
	case fault.CodeOf(err) != fault.Internal || s.ctx.Err() != nil:
		s.Check(err)
	default:
		s.Check(s.ErrorAt(s.Line(), "the XML cannot be read; it must be of version 1.0").Because(err))
	}
}

// readContent reads the text and children of the element that has just opened.
func (s *xmlScanner) readContent(e *Element) {
	var text strings.Builder
	for child := s.nextElement(&text); child != nil; child = s.nextElement(&text) {
		s.readContent(child)
		e.Children = append(e.Children, child)
	}
	e.Text = text.String()
}

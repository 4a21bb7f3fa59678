package diagrams

import (
	"strings"

	"collider/internal/format/codec"
)

var modelSyntax = codec.Syntax{
	Symbols: []string{`"`},
	InWord:  func(r rune) bool { return !strings.ContainsRune("[]|:\n", r) },
}

// ReadModelString reads bnlearn's [a][b|a][c|a:b], also as R prints it.
func ReadModelString(l *codec.Loader) error {
	var families []family
	err := l.Lex(modelSyntax, func(x *codec.Lexer) {
		name := func() string { return strings.TrimSpace(x.TakeName("the name of a variable")) }
		for x.More() {
			if x.Accept(`"`) {
				continue
			}
			x.Expect("[")
			f := family{child: name(), line: x.Last.Line}
			for more := x.Accept("|"); more; more = x.Accept(":") {
				f.parents = append(f.parents, name())
				x.Check(x.CheckEdges(len(f.parents)))
			}
			x.Expect("]")
			if printed := len(families) == 0 && f.child == "1" && x.Next.Is(`"`) && !x.Next.Attached; !printed && x.Err == nil {
				x.Check(x.AddNode(codec.Variable(f.child, nil)))
				families = append(families, f)
			}
		}
	})
	if err != nil {
		return err
	}
	return addFamilies(l, families)
}

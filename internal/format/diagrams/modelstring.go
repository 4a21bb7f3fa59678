package diagrams

import (
	"regexp"
	"strings"

	"collider/internal/format/codec"
)

// ModelString is bnlearn's [a][b|a][c|a:b], also as R prints it.
var ModelString = codec.Format{Name: "modelstring", Signature: modelSignature, Read: readModelString}

var modelSignature = regexp.MustCompile(`^(\[1\] )?"?\[[^\[\]\n]+\]("?\s*$|\s*\[)`)

var modelSyntax = codec.Syntax{
	Symbols: []string{`"`},
	InWord:  func(r rune) bool { return !strings.ContainsRune("[]|:\n", r) },
}

func readModelString(l *codec.Loader) {
	var families []family
	l.Lex(modelSyntax, func(x *codec.Lexer) {
		name := func() string { return strings.TrimSpace(x.TakeName("the name of a variable")) }
		for x.More() {
			if x.Accept(`"`) {
				continue
			}
			x.Expect("[")
			f := family{names: []string{name()}, line: x.Last.Line}
			for more := x.Accept("|"); more; more = x.Accept(":") {
				f.names = append(f.names, name())
				x.CheckEdges(len(f.names))
			}
			x.Expect("]")
			// R prints a string after the index [1], which is no variable.
			isRIndex := len(families) == 0 && f.names[0] == "1" && x.Next.Is(`"`) && !x.Next.Attached
			if !isRIndex {
				x.AddVariable(f.names[0], nil)
				families = append(families, f)
			}
		}
	})
	addFamilies(l, families)
}

package format

import "strings"

var modelSyntax = syntax{
	symbols: []string{`"`},
	inWord:  func(r rune) bool { return !strings.ContainsRune("[]|:\n", r) },
}

// readModelString reads bnlearn's [a][b|a][c|a:b], also as R prints it.
func readModelString(l *loader) error {
	var families []family
	err := l.lex(modelSyntax, func(x *lexer) {
		name := func() string { return strings.TrimSpace(x.takeName("the name of a variable")) }
		for x.more() {
			if x.accept(`"`) {
				continue
			}
			x.expect("[")
			f := family{child: name(), line: x.last.line}
			for more := x.accept("|"); more; more = x.accept(":") {
				f.parents = append(f.parents, name())
				x.check(x.checkEdges(len(f.parents)))
			}
			x.expect("]")
			if printed := len(families) == 0 && f.child == "1" && x.next.is(`"`) && !x.next.attached; !printed && x.err == nil {
				x.check(x.addNode(variable(f.child, nil)))
				families = append(families, f)
			}
		}
	})
	if err != nil {
		return err
	}
	return l.addFamilies(families)
}

package format

import (
	"regexp"
	"strings"

	"collider/internal/graph"
)

var bifSyntax = syntax{
	inWord:       wordsExcept(`{}()|,;"`),
	lineComments: []string{"//"},
	escapes:      map[rune]string{'"': `"`, '\\': `\`},
}

// family is a variable with its parents, as a Bayesian network declares them.
type family struct {
	child   string
	parents []string
	line    int
}

// addFamilies adds the edges of a network whose variables are all known.
func (l *loader) addFamilies(families []family) error {
	defined := make(map[int32]int, len(families))
	for _, f := range families {
		l.stayAt(f.line)
		child, err := l.find(f.child)
		if err != nil {
			return err
		}
		if first, again := defined[child]; again {
			return l.fail("the parents of %s were already given on line %d", quote(f.child), first)
		}
		defined[child] = f.line
		for _, parent := range f.parents {
			if err := l.addArc(parent, f.child, graph.Causes, nil); err != nil {
				return err
			}
		}
	}
	return nil
}

// readBIF reads the structure of a network in bnlearn's or JavaBayes's dialect
// of the Bayesian Interchange Format. States and probabilities are not kept.
func readBIF(l *loader) error {
	var families []family
	err := l.lex(bifSyntax, func(x *lexer) {
		for x.more() {
			switch {
			case x.accept("network"):
				for x.next.isName() {
					x.take()
				}
				skipBIFBlock(x)
			case x.accept("variable"):
				readBIFVariable(x)
			case x.accept("probability"):
				families = append(families, readBIFFamily(x))
			case !x.accept(";"):
				x.unexpected("network, variable or probability")
			}
		}
	})
	if err != nil {
		return err
	}
	if missing := len(l.nodes) - len(families); missing > 0 && len(families) > 0 {
		l.warn("%d of the variables have no probability block, and so no parents; check that the file is whole", missing)
	}
	return l.addFamilies(families)
}

func readBIFVariable(x *lexer) {
	name := x.takeName("the name of a variable")
	declared := x.last
	properties := skipBIFBlock(x)
	if x.last = declared; x.err == nil {
		x.check(x.addNode(variable(name, properties)))
	}
}

func readBIFFamily(x *lexer) family {
	x.expect("(")
	f := family{child: x.takeName("the name of a variable"), line: x.last.line}
	x.accept("|")
	for x.until(")") {
		if !x.accept(",") {
			f.parents = append(f.parents, x.takeName(`the name of a parent, or ")"`))
			x.check(x.checkEdges(len(f.parents)))
		}
	}
	skipBIFBlock(x)
	return f
}

// skipBIFBlock passes over {...}, and returns the position that it may state.
func skipBIFBlock(x *lexer) (properties graph.Properties) {
	x.expect("{")
	opened := x.last.line
	for depth := 1; depth > 0 && x.err == nil; {
		switch t := x.take(); {
		case t.kind == endOfFile, t.is("probability") && x.next.is("("):
			x.check(x.failAt(opened, "the block that opens here is never closed"))
		case t.is("{"):
			depth++
			x.check(x.checkNesting(depth))
		case t.is("}"):
			depth--
		case t.is("property") && depth == 1:
			var text strings.Builder
			for x.more() && !x.next.is(";") && !x.next.is("}") {
				text.WriteString(x.take().text)
			}
			if position := statedPosition(text.String()); position != nil {
				properties = position
			}
		}
	}
	return properties
}

var positionProperty = regexp.MustCompile(`^\s*position\s*=\s*\(([^)]*)\)`)

// statedPosition reads the property "position = (x, y)" of BIF and XMLBIF.
func statedPosition(property string) graph.Properties {
	if match := positionProperty.FindStringSubmatch(property); match != nil {
		return graph.Properties{graph.Position: match[1]}
	}
	return nil
}

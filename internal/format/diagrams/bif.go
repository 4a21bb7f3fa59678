package diagrams

import (
	"regexp"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// BIF is the Bayesian Interchange Format, in the dialects of bnlearn and JavaBayes. Only
// the structure is read, without states or probabilities.
var BIF = codec.Format{Name: "bif", Signature: bifSignature, Read: readBIF}

var bifSignature = regexp.MustCompile(
	`(?i)^((network|variable)\b` + codec.SpaceOrComments + `("[^"]*"|[^,;|{<>\n]*)` + codec.SpaceOrComments + `\{|probability\s*\()`)

var bifSyntax = codec.Syntax{
	InWord:       codec.WordsExcept(`{}()|,;"`),
	LineComments: []string{"//"},
	Escapes:      map[rune]string{'"': `"`, '\\': `\`},
}

// family is a variable with its parents, as a Bayesian network declares them.
type family struct {
	child   string
	parents []string
	line    int
}

// addFamilies adds the edges of a network whose variables are all known.
func addFamilies(l *codec.Loader, families []family) {
	definedOn := make(map[int32]int, len(families))
	for _, f := range families {
		l.SetLine(f.line)
		child := l.Find(f.child)
		if first, again := definedOn[child]; again {
			l.Fail("the parents of %s were already given on line %d", codec.Quote(f.child), first)
		}
		definedOn[child] = f.line
		for _, parent := range f.parents {
			l.AddCausalEdge(parent, f.child, graph.Causes, nil)
		}
	}
}

func readBIF(l *codec.Loader) {
	var families []family
	variables := 0
	l.Lex(bifSyntax, func(x *codec.Lexer) {
		for x.More() {
			switch {
			case x.Accept("network"):
				for x.Next.IsName() {
					x.Take()
				}
				skipBIFBlock(x)
			case x.Accept("variable"):
				readBIFVariable(x)
				variables++
			case x.Accept("probability"):
				families = append(families, readBIFFamily(x))
			case x.Accept(";"):
			default:
				x.Unexpected("network, variable or probability")
			}
		}
	})
	if missing := variables - len(families); missing > 0 && len(families) > 0 {
		l.Warn("%d of the variables have no probability block, and so no parents; check that the file is whole", missing)
	}
	addFamilies(l, families)
}

func readBIFVariable(x *codec.Lexer) {
	name := x.TakeName("the name of a variable")
	declared := x.Last
	properties := skipBIFBlock(x)
	// An error about the node names the line of its declaration.
	x.Last = declared
	x.AddNode(codec.Variable(name, properties))
}

func readBIFFamily(x *codec.Lexer) family {
	x.Expect("(")
	f := family{child: x.TakeName("the name of a variable"), line: x.Last.Line}
	x.Accept("|")
	for x.Until(")") {
		if !x.Accept(",") {
			f.parents = append(f.parents, x.TakeName(`the name of a parent, or ")"`))
			x.CheckEdges(len(f.parents))
		}
	}
	skipBIFBlock(x)
	return f
}

// skipBIFBlock passes over {...}, and returns the position that it may state.
func skipBIFBlock(x *codec.Lexer) (properties graph.Properties) {
	x.Expect("{")
	opened := x.Last.Line
	for depth := 1; depth > 0 && x.Err == nil; {
		t := x.Take()
		switch {
		case t.Kind == codec.EndOfFile, t.Is("probability") && x.Next.Is("("):
			x.FailAt(opened, "the block that opens here is never closed")
		case t.Is("{"):
			depth++
			x.CheckNesting(depth)
		case t.Is("}"):
			depth--
		case t.Is("property") && depth == 1:
			var text strings.Builder
			for x.More() && !x.Next.Is(";") && !x.Next.Is("}") {
				text.WriteString(x.Take().Text)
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

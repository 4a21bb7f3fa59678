package diagrams

import (
	"cmp"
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
	name := takeSpacedName(x, "the name of a variable")
	declared := x.Last
	properties := skipBIFBlock(x)
	// An error about the node names the line of its declaration.
	x.Last = declared
	x.AddVariable(name, properties)
}

// takeSpacedName takes words up to the next symbol. bnlearn puts no quotes around a name with spaces.
func takeSpacedName(x *codec.Lexer, what string) string {
	words := []string{x.TakeName(what)}
	for x.Last.Kind == codec.Word && x.Next.Kind == codec.Word && x.Next.Spaced && len(words) < x.Limits.MaxNameLength {
		words = append(words, x.Take().Text)
	}
	return strings.Join(words, " ")
}

func readBIFFamily(x *codec.Lexer) family {
	f := readFamily(x)
	skipBIFBlock(x)
	return f
}

// readFamily reads (child | parents), in which the bar and commas are optional.
func readFamily(x *codec.Lexer) family {
	x.Expect("(")
	f := family{names: []string{x.TakeName("the name of a variable")}, line: x.Last.Line}
	for x.Until(")") {
		if x.Accept("|") {
			f.beforeBar = len(f.names)
		} else if !x.Accept(",") {
			f.names = append(f.names, x.TakeName(`the name of a parent, or ")"`))
			x.CheckEdges(len(f.names))
		}
	}
	return f
}

// skipBIFBlock passes over {...}, and returns the position and the roles that it may state.
func skipBIFBlock(x *codec.Lexer) (properties graph.Properties) {
	x.Expect("{")
	opened := x.Last.Line
	properties = graph.Properties{}
	for depth := 1; depth > 0 && x.Err == nil; {
		if x.Next.Is("property") && depth == 1 {
			readBIFProperty(x.TakeWithText(endsStatement('{', '}')), properties)
			continue
		}
		switch t := x.Take(); {
		case t.Kind == codec.EndOfFile, t.Is("probability") && x.Next.Is("("):
			x.FailAt(opened, "the block that opens here is never closed")
		case t.Is("{"):
			depth++
			x.CheckNesting(depth)
		case t.Is("}"):
			depth--
		}
	}
	return properties
}

// endsStatement returns a test for the end of free text: a semicolon outside quotes and brackets, or a bracket that it did not open.
func endsStatement(opening, closing rune) func(rune) bool {
	var depth int
	var quoted, escaped bool
	return func(r rune) bool {
		switch {
		case escaped:
			escaped = false
		case quoted || r == '"':
			quoted, escaped = quoted != (r == '"'), r == '\\'
		case r == opening:
			depth++
		case r == closing:
			depth--
		}
		return !quoted && (r == ';' && depth == 0 || depth < 0)
	}
}

// readBIFProperty keeps "position = (x, y)", or a role, from a property of BIF or XMLBIF.
func readBIFProperty(text string, properties graph.Properties) {
	name, value, _ := strings.Cut(strings.ReplaceAll(text, `"`, ""), "=")
	if name, value = strings.TrimSpace(name), strings.TrimSpace(value); name == "position" && strings.HasPrefix(value, "(") {
		properties[graph.Position] = strings.Trim(value, "()")
	} else if codec.SpellsRole(name) {
		properties[name] = cmp.Or(value, "true")
	}
}

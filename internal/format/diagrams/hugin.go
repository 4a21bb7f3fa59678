package diagrams

import (
	"regexp"
	"slices"
	"strings"

	"collider/internal/format/codec"
	"collider/internal/graph"
)

// Hugin is the NET language, which SamIam, bnlearn, pgmpy and pyAgrum write too. Only the structure is read.
var Hugin = codec.Format{
	Name:      "hugin",
	Signature: regexp.MustCompile(`(?i)^(%.*\n|\s)*(net|(class|((discrete|continuous)\s+)?node)\s+\w+)(%.*\n|\s)*\{`),
	Read:      readHugin,
}

var huginSyntax = codec.Syntax{
	InWord:       codec.WordsExcept(`{}()|,;="%`),
	LineComments: []string{"%"},
	Escapes:      bifSyntax.Escapes,
}

var huginNodeKinds = []string{"node", "decision", "utility", "function"}

func readHugin(l *codec.Loader) {
	var families []family
	l.Lex(huginSyntax, func(x *codec.Lexer) {
		inClass := x.Accept("class")
		if inClass {
			x.TakeName("the name of the class")
			x.Expect("{")
		}
		for inClass && x.Until("}") || !inClass && x.More() {
			switch word := x.Take(); {
			case word.Is("discrete"), word.Is("continuous"):
			case word.Is("net"):
				readHuginBlock(x)
			case slices.ContainsFunc(huginNodeKinds, word.Is):
				name := takeSpacedName(x, "the name of a node")
				declared := x.Last
				properties := huginProperties(name, readHuginBlock(x))
				// An error about the node names the line of its declaration.
				x.Last = declared
				x.AddVariable(name, properties)
			case word.Is("potential"):
				families = append(families, readFamily(x))
				readHuginBlock(x)
			case word.Is("instance"), word.Is("temporal"):
				x.Fail("a network with an %s node is not read; save its runtime domain from Hugin", strings.ToLower(word.Text))
			case inClass && x.Next.Is("="):
				x.TakeWithText(endsStatement('(', ')'))
				x.Expect(";")
			default:
				x.Fail("expected net, node or potential but found %s", word)
			}
		}
	})
	addFamilies(l, families)
}

// readHuginBlock reads { name = value; … }, and returns the text of those values that describe a node.
func readHuginBlock(x *codec.Lexer) map[string]string {
	attributes := map[string]string{}
	x.Expect("{")
	for x.Until("}") {
		if x.Accept(";") {
			continue
		}
		name := strings.ToLower(takeSpacedName(x, `an attribute or "}"`))
		if !x.Next.Is("=") {
			x.Unexpected(`"="`)
		} else if name == "data" || name == "model_data" {
			// A table may be longer than a record, and has comments between its rows.
			for x.More() && !x.Next.Is(";") && !x.Next.Is("}") {
				x.Take()
			}
		} else if value := x.TakeWithText(endsStatement('(', ')')); name == "label" || name == "position" || codec.SpellsRole(name) {
			attributes[name] = strings.TrimSpace(value)
		}
	}
	return attributes
}

func huginProperties(name string, attributes map[string]string) graph.Properties {
	properties := graph.Properties{}
	for attribute, value := range attributes {
		switch text := strings.ReplaceAll(strings.TrimSuffix(strings.TrimPrefix(value, `"`), `"`), `\"`, `"`); {
		case attribute == "position":
			properties[graph.Position] = strings.Join(strings.Fields(strings.Trim(value, "()")), ",")
		case text != "" && text != name:
			properties[attribute] = text
		}
	}
	return properties
}

package format

import (
	"regexp"
	"strings"

	"collider/internal/format/codec"
)

var (
	// anyFence matches a text that was copied with its Markdown fence, and diagramFence a diagram within a page.
	anyFence     = regexp.MustCompile("^\\s*(?:```|~~~)[^`\\n]*\\n")
	diagramFence = regexp.MustCompile("(?m)^[ \\t]*(?:```|~~~)+ *\\{?(?:mermaid|dot|graphviz|dagitty)\\b.*\\n")
	closingFence = regexp.MustCompile("\\n[ \\t]*(?:```|~~~)")
)

// leaveFence narrows the current file to the text in its fence, if it has one.
func leaveFence(l *codec.Loader) {
	// Head refuses an empty file, which must not replace a graph whatever its format.
	if head, _ := l.Head(); !anyFence.MatchString(head) && (!diagramFence.MatchString(head) || isRegularTable(l)) || l.File.Sheet != nil {
		return
	}
	text := l.Text()
	fences := diagramFence.FindAllStringIndex(text, 2)
	if len(fences) == 0 {
		fences = anyFence.FindAllStringIndex(text, 1)
	}
	if l.Err != nil {
		return
	}
	lineAt := func(offset int) int { return 1 + strings.Count(text[:offset], "\n") }
	if len(fences) > 1 {
		l.FailAt(lineAt(fences[1][0]), "a second diagram begins here; import one at a time")
	}
	start, end := fences[0][1], len(text)
	if closing := closingFence.FindStringIndex(text[start-1:]); closing != nil {
		end = start + closing[0]
	}
	l.Narrow(text[start:end], lineAt(start))
}

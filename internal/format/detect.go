package format

import (
	"regexp"
	"strings"
)

var (
	leadingComments = regexp.MustCompile(`^(\s+|(//|#).*|/\*(?s:.*?)\*/)*`)
	jsonStart       = regexp.MustCompile(`^(\{\s*("[^"\n]*"\s*:|\}\s*$|'\w+'\s*:)|\[\s*[{\["\]])`)
	bifStart        = regexp.MustCompile(`(?i)^((network|variable)(\s+[^,;|{\n]*)?\s*\{|probability\s*\()`)
)

// detect names the format of the current file by its first characters.
func (l *loader) detect() (string, error) {
	head, _, err := l.head()
	if err != nil {
		return "", err
	}
	start := strings.TrimPrefix(head, leadingComments.FindString(head))
	switch {
	case jsonStart.MatchString(start):
		return l.detectJSON()
	case bifStart.MatchString(start):
		return "bif", nil
	}
	t, err := l.findLoneTable()
	if err != nil {
		return "", err
	}
	if t.asMatrix().plausible() {
		return "matrix", nil
	}
	return "csv", nil
}

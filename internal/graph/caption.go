package graph

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"

	"collider/internal/base/lists"
)

// Caption returns what people call the node with this id and these properties, or "".
func Caption(id string, properties Properties) string {
	names := CaptionProperties(maps.Keys(properties))
	return CaptionAmong(id, names, lists.Map(names, func(name string) string {
		text, _ := properties[name].(string)
		return text
	}))
}

// CaptionAmong is Caption for a node's CaptionProperties and their texts. The first text counts,
// but one that repeats the id gives way to a label, as in DOT's 0 [label=soil].
func CaptionAmong(id string, names, texts []string) (caption string) {
	for i, text := range texts {
		switch {
		case strings.TrimSpace(text) == "":
		case caption == "":
			caption = text
		case caption == id && names[i] == CaptionLabel && !isGraphvizMarkup(text):
			return text
		}
	}
	return caption
}

// isGraphvizMarkup reports whether a label is HTML, or has \N, which stands for the id.
func isGraphvizMarkup(label string) bool {
	return strings.Contains(label, `\N`) || strings.Contains(label, "</")
}

// CaptionLabel is the property in which the formats of drawings keep a node's text.
const CaptionLabel = "label"

// CaptionProperties returns those of the properties that may hold a caption, the best first.
func CaptionProperties(properties iter.Seq[string]) (fit []string) {
	for name := range properties {
		if captionRank(name) >= 0 {
			fit = append(fit, name)
		}
	}
	slices.SortFunc(fit, func(a, b string) int { return cmp.Or(cmp.Compare(captionRank(a), captionRank(b)), cmp.Compare(a, b)) })
	return fit
}

var (
	// UsualCaptionProperties are the best properties for a caption, in order.
	UsualCaptionProperties = []string{Name, "title", CaptionLabel}
	// captionWords are the next best, in any case and with any separators. After them
	// come the properties that end in "name" or "title", such as companyName.
	captionWords   = []string{"name", "title", "label", "caption", "displayname", "fullname"}
	wordSeparators = strings.NewReplacer("_", "", "-", "", " ", "")
)

// captionRank is lower for a better property, and negative for one that is unfit.
func captionRank(property string) int {
	if i := slices.Index(UsualCaptionProperties, property); i >= 0 {
		return i
	}
	word := strings.ToLower(wordSeparators.Replace(property))
	if i := slices.Index(captionWords, word); i >= 0 {
		return len(UsualCaptionProperties) + i
	}
	if strings.HasSuffix(word, "name") || strings.HasSuffix(word, "title") {
		return len(UsualCaptionProperties) + len(captionWords)
	}
	return -1
}

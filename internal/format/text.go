package format

import (
	"context"
	"io"
)

// Text returns a file that holds no graph, such as one of rules, as UTF-8. It
// takes the encodings that Read does, and its warnings go to the trace too.
func Text(ctx context.Context, file File, limits Limits) (string, error) {
	l := newLoader(ctx, Options{}, limits, nil)
	inputs, err := l.survey([]File{file})
	if err != nil {
		return "", err
	}
	l.begin(inputs[0])
	s, err := l.skim()
	if err != nil {
		return "", err
	}
	defer s.close()
	text, err := io.ReadAll(s)
	return string(text), err
}

package format

import (
	"context"
	"io"

	"collider/internal/format/codec"
)

// Text returns a file that holds no graph, such as one of rules, as UTF-8. It
// takes the encodings that Read does, and its warnings go to the trace too.
func Text(ctx context.Context, file File, limits Limits) (string, error) {
	l := codec.NewLoader(ctx, Options{}, limits, nil)
	inputs, err := l.Survey([]File{file})
	if err != nil {
		return "", err
	}
	l.Begin(inputs[0])
	s, err := l.Skim()
	if err != nil {
		return "", err
	}
	defer s.Close()
	text, err := io.ReadAll(s)
	return string(text), err
}

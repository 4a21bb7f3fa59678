package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"collider/api"
	"collider/internal/base/fault"
	"collider/internal/base/settings"
	"collider/internal/base/trace"
	"collider/internal/cli/console"
	"collider/internal/format"
)

// ruleFile is the path of a file of rules, or - for standard input.
type ruleFile string

func (f ruleFile) name() string {
	if f == standardInput {
		return "standard input"
	}
	return string(f)
}

// read returns the text as UTF-8, whichever encoding the file has.
func (f ruleFile) read(ctx context.Context, c *console.Console) (string, error) {
	var content []byte
	var err error
	if f == standardInput {
		content, err = io.ReadAll(c.In)
	} else {
		content, err = os.ReadFile(string(f))
	}
	if err != nil {
		return "", fmt.Errorf("cannot read the rules: %w", err)
	}
	ctx, record := trace.Start(ctx)
	text, err := format.Text(ctx, format.FileOf(f.name(), "", string(content)), settings.Defaults[format.Limits]())
	for _, warning := range record.Warnings() {
		c.Notef("Warning: %s\n", warning)
	}
	return text, err
}

// locate adds the file's name to an error about one of its lines.
func (f ruleFile) locate(err error) error {
	if problem, ok := errors.AsType[*api.Problem](err); ok && problem.Code == fault.InvalidRule && problem.Line > 0 {
		return fmt.Errorf("%s, %w", f.name(), err)
	}
	return err
}

// ruleFiles serves a request with several fields of rules. It holds the file that
// each field was read from, by the field's JSON name.
type ruleFiles map[string]ruleFile

// read sets text to the content of an optional file, and records that field came from it.
func (f ruleFiles) read(ctx context.Context, c *console.Console, field string, file ruleFile, text *string) (err error) {
	if file == "" {
		return nil
	}
	f[field] = file
	*text, err = file.read(ctx, c)
	if err == nil && strings.TrimSpace(*text) == "" {
		return fmt.Errorf("%s has no rules", file.name())
	}
	return err
}

// locate rewrites an error about a field, so that it names the field's file.
func (f ruleFiles) locate(err error) error {
	if problem, ok := errors.AsType[*api.Problem](err); ok && f[problem.File] != "" {
		problem.Detail = f[problem.File].name() + strings.TrimPrefix(problem.Detail, problem.File)
	}
	return err
}

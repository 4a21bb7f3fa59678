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
	if f == "-" {
		return "standard input"
	}
	return string(f)
}

// read returns the text as UTF-8, however it was saved.
func (f ruleFile) read(ctx context.Context, c *console.Console) (string, error) {
	var content []byte
	var err error
	if f == "-" {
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

// locate adds the file's name to an error that has a line in it.
func (f ruleFile) locate(err error) error {
	if problem, ok := errors.AsType[*api.Problem](err); ok && problem.Code == fault.InvalidRule && problem.Line > 0 {
		return fmt.Errorf("%s, %w", f.name(), err)
	}
	return err
}

// ruleFiles holds the file that each field of a request was read from.
type ruleFiles map[string]ruleFile

func (f ruleFiles) read(ctx context.Context, c *console.Console, field string, file ruleFile, text *string) (err error) {
	if file == "" {
		return nil
	}
	f[field] = file
	if *text, err = file.read(ctx, c); err == nil && strings.TrimSpace(*text) == "" {
		return fmt.Errorf("%s has no rules", file.name())
	}
	return err
}

// name makes an error about a field name the file instead.
func (f ruleFiles) name(err error) error {
	if problem, ok := errors.AsType[*api.Problem](err); ok && f[problem.File] != "" {
		problem.Detail = f[problem.File].name() + strings.TrimPrefix(problem.Detail, problem.File)
	}
	return err
}

// Package settings supports the Limits struct that each package declares. A
// limit is written once, as a field with the tags `name`, `default` and `help`;
// the serve command embeds the struct, which gives it a flag and a variable.
package settings

import (
	"fmt"
	"strings"

	"github.com/alecthomas/kong"
	"github.com/dustin/go-humanize"
)

// Defaults returns a T whose fields hold their `default` tags. It panics on a
// malformed tag, which no input can cause.
func Defaults[T any]() T {
	var value T
	if err := kong.ApplyDefaults(&value); err != nil {
		panic(fmt.Sprintf("defaults of %T: %v", value, err))
	}
	return value
}

// Bytes is a size that is written like "512MiB".
type Bytes int64

// UnmarshalText reads a size with an optional unit.
func (b *Bytes) UnmarshalText(text []byte) error {
	size, err := humanize.ParseBytes(string(text))
	if err != nil || int64(size) < 0 {
		return fmt.Errorf("%q is not a size such as 512MiB", text)
	}
	*b = Bytes(size)
	return nil
}

// String formats a size for a message, such as "16 MiB".
func (b Bytes) String() string {
	return strings.Replace(humanize.IBytes(uint64(b)), ".0 ", " ", 1)
}

package codec

import (
	"cmp"
	"slices"
	"strings"

	"collider/internal/base/fault"
	"collider/internal/graph"
)

// Options say what the content leaves open. With the zero value, a reader that has to
// guess says so in a warning, or else fails.
type Options struct {
	// Format is the name of a format, or empty to detect it.
	Format string
	// Class overrides the class that the file states or shows.
	Class graph.Class
	// Encoding is the name of the files' encoding.
	Encoding string
	// Names is ByCaption to take the nodes' captions as their ids.
	Names string

	// Header says whether a table without a known header has one.
	Header *bool
	// Orientation is where a matrix has its causes: "row" (the default) or "column".
	Orientation string
	// Coding is what the numbers of a matrix stand for.
	Coding string

	// ID is the column that identifies the rows of a plain table, or RowNumbers.
	ID string
	// Decimal is the decimal separator, and Dates the order of day and month.
	Decimal, Dates string
	// Missing replaces the usual marks of a missing value, and applies to text too.
	Missing []string
	// Types has items such as joined:date.
	Types []string
	// Link names the columns whose values become nodes, and Split the separator within their cells.
	Link  []string
	Split string
	// Label is for the rows of a table whose file has no name.
	Label string
}

// Values of the options.
const (
	ByCaption  = "caption"
	RowNumbers = "row"

	DecimalPoint = "point"
	DecimalComma = "comma"
	DayFirst     = "dmy"
	MonthFirst   = "mdy"

	Weights     = "weights"
	CausalLearn = "causal-learn"
	Pcalg       = "pcalg"
)

// Check refuses a value that an option cannot have.
func (o Options) Check() error {
	if o.Encoding != "" && encodingNamed(o.Encoding) == nil {
		return fault.New(fault.InvalidRequest, "the encoding %q is not known; name one such as utf-8, windows-1251 or shift_jis", o.Encoding)
	}
	for _, item := range o.Types {
		if name, kind := cutType(item); name == "" || ParserOf(strings.TrimSuffix(kind, "[]")) == nil {
			return fault.New(fault.InvalidRequest,
				"types takes COLUMN:TYPE, with a type such as string, integer, float, boolean, date, datetime or string[], but not %q", item)
		}
	}
	return cmp.Or(o.Class.Check(),
		oneOf("names", o.Names, "id", ByCaption),
		oneOf("orientation", o.Orientation, "row", "column"),
		oneOf("coding", o.Coding, Weights, CausalLearn, Pcalg),
		oneOf("decimal", o.Decimal, DecimalPoint, DecimalComma),
		oneOf("dates", o.Dates, DayFirst, MonthFirst))
}

func oneOf(option, value string, allowed ...string) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	return fault.New(fault.InvalidRequest, "%s is %s, not %q", option, strings.Join(allowed, " or "), value)
}

// ColumnTypes returns the type that Types gives each column.
func (o Options) ColumnTypes() map[string]string {
	types := map[string]string{}
	for _, item := range o.Types {
		name, kind := cutType(item)
		types[name] = kind
	}
	return types
}

// cutType cuts at the last colon, since a column's name may have one.
func cutType(item string) (column, kind string) {
	at := strings.LastIndexByte(item, ':')
	return strings.TrimSpace(item[:max(at, 0)]), strings.ToLower(strings.TrimSpace(item[at+1:]))
}

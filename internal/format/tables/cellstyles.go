package tables

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"collider/internal/graph"
)

// The types that a workbook gives its own cells.
const (
	dateType     = string(graph.Date)
	dateTimeType = string(graph.LocalDateTime)
	timeType     = string(graph.LocalTime)
	durationType = string(graph.Duration)
	booleanType  = "boolean"
)

// typeMarker begins what a cell with a date or time shows. No text has it, since XML does not allow it.
const typeMarker = "\uffff"

// cellStyles tells the type of a cell from how it is shown.
type cellStyles struct{ uses1904 bool }

var (
	// literals matches what a number format shows as it is, and its colours and locales.
	literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|(?i)general|AM/PM|A/P|E[-+]`)
	elapsed  = regexp.MustCompile(`(?i)\[(h+|m+|s+)\]`)
	padding  = regexp.MustCompile(`^00+$`)
)

// typeOfFormat returns the type of the numbers that have a format, which is built in or has a code.
// The built-in ones are those of ECMA-376, part 1, section 18.8.30.
func typeOfFormat(builtIn int, code string) string {
	letters := strings.ToLower(literals.ReplaceAllString(code, ""))
	hasTime := strings.ContainsAny(letters, "hs")
	hasDate := strings.ContainsAny(letters, "dy") || !hasTime && strings.Contains(letters, "m")
	between := func(low, high int) bool { return code == "" && builtIn >= low && builtIn <= high }
	switch {
	case elapsed.MatchString(code), between(46, 46):
		return durationType
	case hasDate && hasTime, between(22, 22):
		return dateTimeType
	case hasTime, between(18, 21), between(32, 33), between(45, 47):
		return timeType
	case hasDate, between(14, 17), between(27, 36), between(50, 58):
		return dateType
	}
	return ""
}

// markStyles changes the number formats in memory, so that a date or time shows its type, and
// any other number shows itself. Only a format such as 00000, of a postal code, stays.
func markStyles(file *excelize.File) (styles cellStyles, err error) {
	properties, err := file.GetWorkbookProps()
	styles.uses1904 = properties.Date1904 != nil && *properties.Date1904
	if err != nil || file.Styles == nil || file.Styles.CellXfs == nil {
		return styles, err
	}
	codes := map[int]string{}
	for i := 0; file.Styles.NumFmts != nil && i < len(file.Styles.NumFmts.NumFmt); i++ {
		codes[file.Styles.NumFmts.NumFmt[i].NumFmtID] = file.Styles.NumFmts.NumFmt[i].FormatCode
	}
	// The library shows a number as it is if its format is not known.
	count, formats := len(file.Styles.CellXfs.Xf), map[string]*int{"": new(math.MaxInt32)}
	for i := range count {
		id := 0
		if given := file.Styles.CellXfs.Xf[i].NumFmtID; given != nil {
			id = *given
		}
		kind := typeOfFormat(id, codes[id])
		if formats[kind] == nil {
			style, err := file.NewStyle(&excelize.Style{CustomNumFmt: new(`"` + typeMarker + kind + `"`)})
			if err != nil {
				return styles, err
			}
			formats[kind] = file.Styles.CellXfs.Xf[style].NumFmtID
		}
		if !padding.MatchString(codes[id]) {
			file.Styles.CellXfs.Xf[i].NumFmtID = formats[kind]
		}
	}
	return styles, nil
}

// read returns the text of a cell, and its type if it is a date, a time or a boolean.
func (s cellStyles) read(stored, shown string) (text, cellType string) {
	kind, isMarked := strings.CutPrefix(strings.TrimPrefix(shown, "-"), typeMarker)
	switch {
	case stored == shown:
		return stored, ""
	case shown == "TRUE" || shown == "FALSE":
		return strings.ToLower(shown), booleanType
	case isMarked:
		return s.readMoment(stored, kind)
	case len(shown) > 1 && shown[0] == '0' && strings.TrimLeft(shown, "0") == strings.TrimLeft(stored, "0"):
		return shown, ""
	}
	return canonicalNumber(stored), ""
}

// readMoment reads a number of days, to the millisecond that Excel keeps.
func (s cellStyles) readMoment(stored, kind string) (text, cellType string) {
	// Excel knows no day after the year 9999.
	const lastDay = 2_958_465
	days, err := strconv.ParseFloat(stored, 64)
	if err != nil || !(math.Abs(days) <= lastDay) {
		return stored, ""
	}
	whole, milliseconds := math.Floor(days), int64(math.Round(days*86_400_000))
	if kind == durationType || kind == timeType && whole != 0 {
		moment := time.UnixMilli(milliseconds)
		return graph.FromSpan(graph.Span{Seconds: moment.Unix(), Nanos: moment.Nanosecond()}).Text, durationType
	}
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if s.uses1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	} else if days >= 1 && days < 61 {
		// Excel counts a 29 February 1900.
		epoch = epoch.AddDate(0, 0, 1)
	}
	moment := time.UnixMilli(epoch.UnixMilli() + milliseconds).UTC()
	// The value decides between a date and a date with a time, since pandas shows every date with one.
	if kind != timeType {
		if kind = dateType; milliseconds%86_400_000 != 0 {
			kind = dateTimeType
		}
	}
	return graph.FromTime(graph.Kind(kind), moment).Text, kind
}

package guess

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// spelling is a way to write dates. A column is one of dates if all its cells share one.
type spelling struct {
	// separator is 0 where the month has a name.
	separator byte
	yearFirst bool
	shortYear bool
}

// leavesOrderOpen reports whether either of the first two numbers may be the day.
func (s spelling) leavesOrderOpen() bool { return s.separator != 0 && !s.yearFirst }

// date is a cell that is a date, perhaps with a time. Where its spelling leaves the order open, day is the first number.
type date struct {
	spelling
	year, month, day int
	clock            clock
	// isISO says that the cell needs no rewriting.
	isISO bool
}

// clock is a time of day. Its zero value stands for none.
type clock struct {
	hour int
	// rest is the minutes and seconds, as in ":05:30.25".
	rest, zone string
	// needsRewriting is true of 8:15 and of 08:15 PM.
	needsRewriting bool
}

const (
	shortestDate = len("1/2/24")
	longestDate  = len("Wednesday, September 30th, 2024 11:59:59.123456789 PM +02:00")
	// centuryPivot is POSIX's: 69 is 1969, and 68 is 2068.
	centuryPivot = 69
)

// scanDate examines a cell without allocating.
func scanDate(cell string) (d date, ok bool) {
	if len(cell) < shortestDate || len(cell) > longestDate {
		return d, false
	}
	if colon := strings.IndexByte(cell, ':'); colon >= 0 {
		start := strings.LastIndexAny(cell[:colon], " T") + 1
		if d.clock, ok = scanClock(cell[start:]); !ok || start == 0 {
			return d, false
		}
		cell = strings.TrimRight(cell[:start-1], " ,")
	}
	fields, ok := d.split(cell)
	if !ok {
		return d, false
	}
	year, month, day := fields[2], fields[1], fields[0]
	if d.yearFirst = len(fields[0]) == 4 && isDigit(fields[0][0]); d.yearFirst {
		year, day = day, year
	} else if !isDigit(fields[0][0]) {
		month, day = day, month
	}
	d.year, d.month, d.day = atoi(year), atoi(month), atoi(day)
	if !isDigit(month[0]) {
		d.separator, d.month = 0, placeAmong(month, months)
	} else if d.separator == 0 || len(month) > 2 {
		return d, false
	}
	if d.shortYear = len(year) == 2; d.shortYear && d.year >= 0 {
		d.year = 1900 + centuryPivot + (d.year+100-centuryPivot)%100
	}
	d.isISO = d.yearFirst && d.separator == '-' && len(cell) == len(time.DateOnly) && !d.clock.needsRewriting
	// 3.11.12 is more likely a version.
	isVersion := d.shortYear && d.separator == '.' && len(cell) < len("01.02.24")
	valid := d.exists() || d.leavesOrderOpen() && d.swapped().exists()
	return d, valid && (len(year) == 4 || d.shortYear) && len(day) <= 2 && !isVersion
}

// split returns the three numbers or words of a date, apart from any weekday or "th". It sets
// the separator if a point, slash or hyphen stands in both gaps.
func (d *date) split(text string) (fields [3]string, ok bool) {
	var gaps [3]byte
	count := 0
	for text != "" {
		length := countDigits(text)
		for isWord := length == 0; isWord && length < len(text) && text[length]|0x20-'a' < 26; {
			length++
		}
		field := text[:length]
		switch {
		case length == 0 && count < 3 && strings.IndexByte("./-, ", text[0]) >= 0:
			if length = 1; gaps[count] == 0 {
				gaps[count] = text[0]
			}
		case length == 0, count == 3:
			return fields, false
		case !isDigit(field[0]) && (count == 0 && placeAmong(field, weekdays) > 0 || count > 0 && slices.Contains(ordinals, field)):
		default:
			fields[count] = field
			count++
		}
		text = text[length:]
	}
	if gaps[0] == 0 && gaps[1] == gaps[2] && gaps[1] != ',' && gaps[1] != ' ' {
		d.separator = gaps[1]
	}
	return fields, count == 3
}

var (
	months = []string{
		"January", "February", "March", "April", "May", "June", "July", "August", "September", "October", "November", "December",
	}
	weekdays = []string{"Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"}
	ordinals = []string{"st", "nd", "rd", "th"}
)

// placeAmong returns the place, from 1, of the name that begins with a word of three letters or more, or 0.
func placeAmong(word string, names []string) int {
	return 1 + slices.IndexFunc(names, func(name string) bool {
		return len(word) >= 3 && len(word) <= len(name) && strings.EqualFold(word, name[:len(word)])
	})
}

// atoi returns -1 for what is not a few digits.
func atoi(text string) (value int) {
	if text == "" || len(text) > 4 || countDigits(text) < len(text) {
		return -1
	}
	for i := range len(text) {
		value = 10*value + int(text[i]-'0')
	}
	return value
}

// scanClock reads 8:15, 08:15:30.25, 8:15 PM and the like, with a zone or without.
func scanClock(text string) (c clock, ok bool) {
	hours := countDigits(text)
	c.hour, c.needsRewriting, text = atoi(text[:hours]), hours < 2, text[hours:]
	end := 0
	for end < len(":05:30") && end+3 <= len(text) && text[end] == ':' && uint(atoi(text[end+1:end+3])) < 60 {
		end += 3
	}
	if end == len(":05:30") && strings.HasPrefix(text[end:], ".") {
		end += 1 + countDigits(text[end+1:])
	}
	c.rest, text = text[:end], strings.TrimSpace(text[end:])
	if len(text) >= 2 && text[1]|0x20 == 'm' && (text[0]|0x20 == 'a' || text[0]|0x20 == 'p') && c.hour >= 1 && c.hour <= 12 {
		if c.hour %= 12; text[0]|0x20 == 'p' {
			c.hour += 12
		}
		text, c.needsRewriting = strings.TrimSpace(text[2:]), true
	}
	switch {
	case text == "":
	case text == "Z", text == "UTC", text == "GMT":
		c.zone = "Z"
	case (text[0] == '+' || text[0] == '-') && len(text) >= 3 && len(text) <= 6 && strings.Trim(text[1:], "0123456789:") == "":
		c.zone = text
	default:
		return c, false
	}
	return c, end > 0 && hours <= 2 && c.hour >= 0 && c.hour < 24
}

func (d date) swapped() date {
	d.day, d.month = d.month, d.day
	return d
}

func (d date) exists() bool {
	if d.year < 1 || d.month < 1 || d.month > 12 || d.day < 1 {
		return false
	}
	return d.day <= 28 || time.Date(d.year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC).Day() == d.day
}

// iso spells the date as ISO 8601 does, with as much of the time as the cell had.
func (d date) iso() string {
	text := make([]byte, 0, 40)
	text = appendPadded(append(appendPadded(append(appendPadded(text, d.year, 4), '-'), d.month, 2), '-'), d.day, 2)
	if d.clock.rest != "" {
		text = d.clock.appendISO(append(text, 'T'))
	}
	return string(text)
}

func (c clock) appendISO(text []byte) []byte {
	return append(append(appendPadded(text, c.hour, 2), c.rest...), c.zone...)
}

func appendPadded(text []byte, value, width int) []byte {
	for limit := 10; width > 1; width, limit = width-1, limit*10 {
		if value < limit {
			text = append(text, '0')
		}
	}
	return strconv.AppendInt(text, int64(value), 10)
}

// The serial numbers that spreadsheets give the days from 1954 to 2064. Others are more likely something else.
const firstSerial, lastSerial = 20_000, 60_000

func isSerial(cell string) bool {
	if len(cell) != 5 {
		return false
	}
	day, _ := strconv.Atoi(cell)
	return day >= firstSerial && day <= lastSerial
}

// serialDate returns the day that a spreadsheet stores as this number.
func serialDate(cell string) string {
	day, _ := strconv.Atoi(cell)
	return time.Date(1899, time.December, 30+day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
}

// isMidnight is also true of no time at all.
func (c clock) isMidnight() bool { return c.hour == 0 && strings.Trim(c.rest, ":0.") == "" }

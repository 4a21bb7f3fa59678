package guess

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// notation is a way to write numbers, named for its decimal separator. The other
// separator, a space or an apostrophe may stand between thousands.
type notation int

const (
	point notation = iota
	comma
)

var decimalSeparators = [2]rune{point: '.', comma: ','}

// traits are what a number's spelling shows. Those of a column are the union of its cells'.
type traits uint16

const (
	// invalid means that the cell is no number in this notation.
	invalid traits = 1 << iota
	fraction
	exponent
	// grouped is 1,250, and ungrouped 1250.
	grouped
	ungrouped
	// padded is 4.50 or .5, which would not be written so again.
	padded
	// spaced is 555 123, with a space that a keyboard makes.
	spaced
	leadingZero
	plus
	minus
)

// number is a cell that is a number in at least one notation.
type number struct {
	// digits is the cell without its signs.
	digits string
	// unit is a currency sign or %.
	unit   string
	traits [2]traits
	// decimals counts the digits after the last separator.
	decimals int
}

// scanNumber examines a cell without allocating. It reports false if that is a number in neither notation.
func scanNumber(cell string) (n number, ok bool) {
	var shared traits
	n.digits = cell
	if !isDigit(cell[0]) || !isDigit(cell[len(cell)-1]) {
		if n.digits, n.unit, shared = cutSigns(cell); n.digits == "" {
			return n, false
		}
	}
	whole := countDigits(n.digits)
	if whole > 1 && n.digits[0] == '0' {
		shared |= leadingZero
	}
	// regular says that all separators before the last are alike, and stand between thousands.
	var first, last rune
	regular := whole >= 1 && whole <= 3 && n.digits[0] != '0'
	separators, rest := 0, n.digits[whole:]
	for ; rest != "" && rest[0]|0x20 != 'e'; separators++ {
		separator, width := utf8.DecodeRuneInString(rest)
		if separators == 0 {
			first = separator
		} else {
			regular = regular && last == first && n.decimals == 3
		}
		last, n.decimals = separator, countDigits(rest[width:])
		if n.decimals == 0 || separator != '.' && separator != ',' && !strings.ContainsRune(" '’\u00a0\u202f\u2009", separator) {
			return n, false
		}
		rest = rest[width+n.decimals:]
	}
	if rest != "" {
		if !isExponent(rest[1:]) || whole+separators == 0 {
			return n, false
		}
		shared |= exponent
	}
	if first == ' ' {
		shared |= spaced
	}
	if whole > 3 {
		shared |= ungrouped
	}
	for i, decimal := range decimalSeparators {
		switch n.traits[i] = shared; {
		case separators == 0:
		case last == decimal && (separators == 1 || regular && first != decimal):
			n.traits[i] |= fraction
			if separators > 1 {
				n.traits[i] |= grouped
			}
			if whole == 0 || n.decimals > 1 && n.digits[len(n.digits)-len(rest)-1] == '0' {
				n.traits[i] |= padded
			}
		case regular && last == first && last != decimal && n.decimals == 3 && rest == "":
			n.traits[i] |= grouped
		default:
			n.traits[i] = invalid
		}
	}
	return n, n.traits[point]&n.traits[comma]&invalid == 0
}

func isDigit(b byte) bool { return b-'0' < 10 }

func countDigits(text string) (count int) {
	for count < len(text) && isDigit(text[count]) {
		count++
	}
	return count
}

func isExponent(text string) bool {
	if text != "" && (text[0] == '-' || text[0] == '+') {
		text = text[1:]
	}
	return text != "" && countDigits(text) == len(text)
}

// cutSigns removes one minus or plus, and one unit, in any of the orders -$5, $-5, -5 € and -5%.
// Accountants write ($5) for -$5.
func cutSigns(cell string) (digits, unit string, signs traits) {
	if len(cell) > 2 && cell[0] == '(' && cell[len(cell)-1] == ')' {
		if digits, unit, signs = cutSigns(strings.TrimLeft(cell[1:len(cell)-1], "(")); unit == "" || signs != 0 {
			return "", "", 0
		}
		return digits, unit, minus
	}
	for cell != "" && !isDigit(cell[0]) && cell[0] != '.' && cell[0] != ',' {
		switch r, width := utf8.DecodeRuneInString(cell); {
		case signs == 0 && (r == '-' || r == '−'):
			signs, cell = minus, cell[width:]
		case signs == 0 && r == '+':
			signs, cell = plus, cell[width:]
		case unit == "" && isUnit(r):
			unit, cell = cell[:width], strings.TrimSpace(cell[width:])
		default:
			return "", "", 0
		}
	}
	if r, width := utf8.DecodeLastRuneInString(cell); unit == "" && isUnit(r) {
		unit, cell = cell[len(cell)-width:], strings.TrimSpace(cell[:len(cell)-width])
	}
	return cell, unit, signs
}

func isUnit(r rune) bool {
	return r == '%' || r == '$' || r >= utf8.RuneSelf && unicode.Is(unicode.Sc, r)
}

// plain spells the number as strconv reads it.
func (n number) plain(in notation) string {
	text := make([]byte, 0, 32)
	if n.traits[in]&minus != 0 {
		text = append(text, '-')
	}
	for _, r := range n.digits {
		switch {
		case r == decimalSeparators[in]:
			text = append(text, '.')
		case r >= '0' && r <= '9', r == 'e', r == 'E', r == '-', r == '+':
			text = append(text, byte(r))
		}
	}
	return string(text)
}

// The numbers of digits up to which every integer fits a float64, and beyond which a number may fit nothing.
const (
	exactDigits = 15
	floatDigits = 300
)

// size says how much room a number needs.
type size int

const (
	fitsFloat size = iota
	// fitsInteger is an int64 that a float64 would round.
	fitsInteger
	fitsNothing
)

func (n number) size(in notation) size {
	isInteger := n.traits[in]&(fraction|exponent) == 0
	if isInteger && len(n.digits) > exactDigits {
		integer, err := strconv.ParseInt(n.plain(in), 10, 64)
		if err != nil {
			return fitsNothing
		} else if integer < -1<<53 || integer > 1<<53 {
			return fitsInteger
		}
	} else if len(n.digits) > floatDigits || n.traits[in]&exponent != 0 && len(n.digits)-strings.LastIndexAny(n.digits, "eE+") > 3 {
		if _, err := strconv.ParseFloat(n.plain(in), 64); err != nil {
			return fitsNothing
		}
	}
	return fitsFloat
}

// isInfinity knows the spellings of R, pandas and Java.
func isInfinity(cell string) bool {
	word := strings.TrimPrefix(cell, "-")
	return strings.EqualFold(word, "inf") || strings.EqualFold(word, "infinity")
}

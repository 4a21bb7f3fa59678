package guess

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"math"
	"math/bits"
	"strconv"

	"collider/internal/format/codec"
)

// numberEvidence sums up the cells of a column that are numbers.
type numberEvidence struct {
	count, infinities int
	first             cell
	unit              string
	// otherUnit is the first cell whose unit is not that of the first.
	otherUnit cell
	size      size
	// code is the first cell that has a leading zero or fits no type.
	code cell
	// plainPoint is the first cell such as 1.125, which could be a workbook's own number.
	plainPoint cell
	// serials counts the cells that could be a spreadsheet's dates.
	serials int
	// exponents counts the cells with one. lossyExponent says that some would not be written so again.
	exponents     int
	lossyExponent bool
	in            [2]notationEvidence
}

// notationEvidence is what holds if the column is in one notation.
type notationEvidence struct {
	traits traits
	// decimals has a bit for each number of decimals that occurs.
	decimals                    uint64
	firstInvalid, firstFraction cell
}

func (e *numberEvidence) add(n number, text string, line int) {
	if e.count++; e.count == 1 {
		e.first.note(text, line)
		e.unit = n.unit
	} else if n.unit != e.unit {
		e.otherUnit.note(text, line)
	}
	valid := point
	for i, shown := range n.traits {
		in, decimals := &e.in[i], 0
		if shown&invalid != 0 {
			in.firstInvalid.note(text, line)
			valid = comma - notation(i)
		} else if shown&fraction != 0 {
			in.firstFraction.note(text, line)
			decimals = min(n.decimals, 63)
		}
		in.traits |= shown
		in.decimals |= 1 << decimals
	}
	if n.traits[point]&(fraction|padded|grouped) == fraction && n.unit == "" {
		e.plainPoint.note(text, line)
	}
	needed := n.size(valid)
	e.size = max(e.size, needed)
	if needed == fitsNothing || n.traits[valid]&leadingZero != 0 {
		e.code.note(text, line)
	}
	if n.traits[valid]&exponent != 0 {
		e.exponents++
		e.lossyExponent = e.lossyExponent || !isLossless(text)
	}
	if e.serials == e.count-1 && isSerial(text) {
		e.serials++
	}
}

func isLossless(text string) bool {
	_, lossless := codec.LosslessNumber(text)
	return lossless
}

func (e *numberEvidence) allows(in notation) bool { return e.in[in].traits&invalid == 0 }

// shows reports whether the column has numbers that only this notation explains.
func (e *numberEvidence) shows(in notation) bool {
	// Points between thousands are no proof, since addresses and phone numbers have them too.
	return e.allows(in) && !e.allows(comma-in) && (in == point || e.in[in].traits&fraction != 0)
}

var notationNames = [2]string{point: codec.DecimalPoint, comma: codec.DecimalComma}

// chooseNotation sets the column's notation. If there is none to choose, it returns why.
func (c *Column) chooseNotation(t *Table) (problem string) {
	e := &c.numbers
	byPoint, byComma := e.in[point], e.in[comma]
	hasPoints, hasCommas := byPoint.traits&fraction != 0, byComma.traits&fraction != 0
	switch {
	case !e.allows(point) && !e.allows(comma):
		return fmt.Sprintf("%s and %s differ in their decimal separators", byPoint.firstInvalid, byComma.firstInvalid)
	case t.IsSheet && e.plainPoint.line > 0:
		// A workbook's own numbers have a point, whatever its text has, and cannot be told from that text.
		if !e.allows(point) {
			return fmt.Sprintf("%s and %s may differ in their decimal separators; make them all numbers in the workbook",
				e.plainPoint, byPoint.firstInvalid)
		} else if t.Options.Decimal == codec.DecimalComma && e.allows(comma) {
			c.doubt("has %s, which was taken for a number of the workbook's own, with a decimal point", e.plainPoint)
		}
	case t.Options.Decimal != "":
		if t.Options.Decimal == codec.DecimalComma {
			c.notation = comma
		}
		if !e.allows(c.notation) {
			return fmt.Sprintf("%s does not fit decimal=%s", e.in[c.notation].firstInvalid, t.Options.Decimal)
		}
	case !e.allows(point) && !hasCommas && !t.shows[comma] && t.Separator != ';':
		return fmt.Sprintf("%s may be a code; if its points part thousands, say decimal=comma", byPoint.firstInvalid)
	case !e.allows(point):
		if c.notation = comma; !t.shows[comma] || t.Separator == ',' {
			c.doubt("was read as numbers in the manner of 1.250,5, as in %s; if it has none, say types=%s:string", byPoint.firstInvalid, c.Name)
		}
	case !e.allows(comma), !hasPoints && !hasCommas:
	case t.shows[point] != t.shows[comma] && (hasCommas || t.shows[comma] && t.Separator != ','):
		if t.shows[comma] {
			c.notation = comma
		}
		c.doubt("has %s, which was read with a decimal %s as other columns are; if not, say decimal=%s",
			cmp.Or(byComma.firstFraction, byPoint.firstFraction), notationNames[c.notation], notationNames[comma-c.notation])
	case hasCommas:
		return fmt.Sprintf("the comma of %s may part thousands or decimals; say decimal=point or decimal=comma", byComma.firstFraction)
	case !t.shows[point] && (t.Separator == ';' || byPoint.traits&padded != 0 && byPoint.decimals&1 != 0):
		c.doubt("has %s, which was read with a decimal point; if points part thousands, say decimal=comma", byPoint.firstFraction)
	}
	return ""
}

// asNumbers reads a column whose cells all look like numbers, unless they are codes. If it
// cannot, it returns why.
func (c *Column) asNumbers(t *Table) (problem string) {
	e := &c.numbers
	if e.code.line > 0 {
		c.say("text, since %s has a leading zero or too many digits", e.code)
		return ""
	}
	if e.otherUnit.line > 0 {
		return fmt.Sprintf("%s and %s differ in their signs; if these do not matter, say types=%s:float", e.first, e.otherUnit, c.Name)
	}
	if problem := c.chooseNotation(t); problem != "" {
		return problem
	}
	shown := e.in[c.notation].traits
	isFloat := shown&(fraction|exponent) != 0 || e.infinities > 0
	switch {
	case isFloat && e.size == fitsInteger:
		c.say("text, since it has decimals, and integers that a float would round")
	case !isFloat && shown&(plus|minus) == plus && e.unit == "":
		c.say("text, since a plus with no minus suggests phone numbers")
	case !isFloat && shown&spaced != 0 && e.unit == "" && t.Options.Decimal == "":
		return fmt.Sprintf("its spaces suggest codes; if they part thousands, say types=%s:integer", c.Name)
	default:
		c.readNumbers(isFloat)
		if e.serials == e.count && namesDate.MatchString(c.Name) {
			c.doubt("may hold a spreadsheet's numbers for days; if so, say types=%s:date", c.Name)
		}
	}
	return ""
}

func (c *Column) readNumbers(isFloat bool) {
	e, in := &c.numbers, c.notation
	parse := codec.ParseInteger
	if c.ValueType = "integer"; isFloat {
		c.ValueType, parse = "float", codec.ParseFloat
	}
	if c.say("numbers"); in == comma && e.in[in].traits&fraction != 0 {
		c.say("with a decimal comma")
	}
	if e.in[in].traits&grouped != 0 {
		c.say("with separators between thousands")
	}
	if e.unit != "" {
		c.say("without the sign %s", e.unit)
		c.doubt("was read as numbers, without the sign %s", e.unit)
	}
	// Most columns need no rewriting, and are then read as fast as under a typed header.
	isPlain := in == point && e.in[in].traits&grouped == 0 && e.unit == ""
	c.Parse = func(text string) (any, error) {
		if isPlain && isDigit(text[len(text)-1]) && text[0] <= '9' {
			if value, err := parse(text); err == nil {
				return value, nil
			}
		}
		if n, ok := scanNumber(text); ok && n.traits[in]&invalid == 0 {
			text = n.plain(in)
		}
		if !isFloat {
			text = withoutZeroDecimals(text)
		}
		return parse(text)
	}
}

// withoutZeroDecimals turns 12.0 into 12, since pandas writes a column of integers so once it has a gap.
func withoutZeroDecimals(text string) string {
	end := len(text)
	for end > 0 && text[end-1] == '0' {
		end--
	}
	if end > 1 && text[end-1] == '.' {
		return text[:end-1]
	}
	return text
}

// maySpellTwice reports whether two cells might spell one number in different ways. That
// takes a spelling that would not be written so again, and another of a different shape.
func (c *Column) maySpellTwice() bool {
	e := &c.numbers
	in := e.in[c.notation]
	irregular := in.traits&(padded|grouped|plus) != 0 || e.lossyExponent
	mixed := bits.OnesCount64(in.decimals) > 1 || in.traits&(grouped|ungrouped) == grouped|ungrouped || in.traits&plus != 0 ||
		e.exponents > 0 && e.exponents < e.count
	return irregular && mixed
}

// spellings finds a number that a column spells in two ways, in memory that grows with the distinct numbers.
type spellings struct {
	notation notation
	seed     maphash.Seed
	// of maps the bits of a number to the hash of its spelling.
	of map[uint64]uint64
}

// isSecond reports whether an earlier cell spelled this number otherwise. 12 and 12.0 count as one spelling.
func (s *spellings) isSecond(text string) bool {
	n, ok := scanNumber(text)
	if !ok || n.size(s.notation) != fitsFloat {
		return false
	}
	value, _ := strconv.ParseFloat(n.plain(s.notation), 64)
	var spelled uint64
	if shown := n.traits[s.notation]; shown&(padded|grouped|plus) != 0 || shown&exponent != 0 && !isLossless(text) {
		spelled = maphash.String(s.seed, n.digits) + uint64(shown&plus)
	}
	earlier, seen := s.of[math.Float64bits(value)]
	s.of[math.Float64bits(value)] = spelled
	return seen && earlier != spelled
}

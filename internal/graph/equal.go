package graph

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"
)

// Equal reports whether two property values are equal, as Cypher's = does. Numbers
// are compared exactly and whatever their type, so 1 equals 1.0. NaN and nil, which
// stands for a missing value, equal nothing.
func Equal(a, b any) bool {
	if integer, ok := asInteger(a); ok {
		other, ok := asInteger(b)
		return ok && integer == other
	}
	if list, ok := a.([]any); ok {
		other, ok := b.([]any)
		return ok && slices.EqualFunc(list, other, Equal)
	}
	return a != nil && a == b
}

// AppendKey appends the key by which a hash table finds a value. Among values that
// equal themselves, two have the same key exactly when they are Equal. No key
// begins with another, so those of several values can be joined.
func AppendKey(key []byte, value any) []byte {
	if integer, ok := asInteger(value); ok {
		return binary.AppendVarint(append(key, 'i'), integer)
	}
	switch value := value.(type) {
	case string:
		return appendText(append(key, 's'), value)
	case float64:
		return binary.LittleEndian.AppendUint64(append(key, 'f'), math.Float64bits(value))
	case bool:
		return strconv.AppendBool(append(key, 'b'), value)
	case Tagged:
		return appendText(appendText(append(key, 't'), string(value.Kind)), value.Text)
	case []any:
		key = append(key, '[')
		for _, item := range value {
			key = AppendKey(key, item)
		}
	}
	// This ends a list. Alone, it is the key of a missing value.
	return append(key, ']')
}

func appendText(key []byte, text string) []byte {
	return append(binary.AppendUvarint(key, uint64(len(text))), text...)
}

// asInteger returns the integer that a value equals, if there is one.
func asInteger(value any) (int64, bool) {
	if float, ok := value.(float64); ok {
		return int64(float), float < 0x1p63 && float64(int64(float)) == float
	}
	integer, ok := value.(int64)
	return integer, ok
}

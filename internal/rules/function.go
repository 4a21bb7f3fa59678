package rules

import (
	"strconv"
	"strings"
)

// functions can wrap an operand. Each gives nil for a value that it does not take.
var functions = map[string]func(any) any{
	"lower":  onText(strings.ToLower),
	"trim":   onText(strings.TrimSpace),
	"digits": digits,
}

func onText(change func(string) string) func(any) any {
	return func(value any) any {
		if text, ok := value.(string); ok {
			return change(text)
		}
		return nil
	}
}

// digits keeps only the characters 0 to 9. It also takes an integer, because an import
// reads a column of digits, such as phone numbers with no punctuation, as integers.
func digits(value any) any {
	if number, ok := value.(int64); ok {
		value = strconv.FormatInt(number, 10)
	}
	return onText(func(text string) string {
		return strings.Map(func(r rune) rune {
			if r < '0' || r > '9' {
				return -1
			}
			return r
		}, text)
	})(value)
}

// Apply passes a value through the operand's functions. Nil stands for a missing value.
func (o Operand) Apply(value any) any {
	for _, name := range o.Functions {
		value = functions[name](value)
	}
	return value
}

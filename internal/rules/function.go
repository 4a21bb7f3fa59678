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

// digits also takes integers, which is how an import reads a column of phone
// numbers that have no punctuation.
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

// Apply wraps a value in the operand's functions. Nil stands for no value.
func (o Operand) Apply(value any) any {
	for _, name := range o.Functions {
		value = functions[name](value)
	}
	return value
}

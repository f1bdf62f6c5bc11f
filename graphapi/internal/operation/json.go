package operation

import "github.com/lamplight/lamplight/internal/limits"

// CheckJSON holds a text to the limits on nesting and on values, in one pass and
// with no memory, so that a decoder need never meet more. It does not say
// whether the text is JSON.
func CheckJSON(text []byte) error {
	nesting, values := 0, 0
	var inString, escaped, justOpened bool
	for _, b := range text {
		switch {
		case escaped:
			escaped = false
			continue
		case inString:
			escaped, inString = b == '\\', b != '"'
			continue
		case b == ' ' || b == '\t' || b == '\r' || b == '\n':
			continue
		}
		opens, closes := b == '[' || b == '{', b == ']' || b == '}'
		if b == ',' || justOpened && !closes {
			values++
		}
		if opens {
			nesting++
		} else if closes {
			nesting = max(0, nesting-1)
		}
		inString, justOpened = b == '"', opens
		switch {
		case nesting > limits.Nesting:
			return overLimit(Location{}, "The JSON nests brackets more than %d deep.", limits.Nesting)
		case values > limits.QueryTokens:
			return overLimit(Location{}, "The JSON holds more than %d values.", limits.QueryTokens)
		}
	}
	return nil
}

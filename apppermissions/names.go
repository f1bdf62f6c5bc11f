package apppermissions

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
)

// isName reports whether text can name a relation, column, variable or query.
func isName(text string) bool {
	for i, r := range text {
		if !inName(r) || i == 0 && !startsName(r) {
			return false
		}
	}
	return text != "" && text != "_"
}

func startsName(r rune) bool { return r == '_' || unicode.IsLetter(r) }

func inName(r rune) bool { return startsName(r) || unicode.IsDigit(r) || unicode.IsMark(r) }

// quote writes a constant in the text form.
func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

// hint ends an error about an unknown name with the nearest known one, if any is near.
func hint(unknown string, known []string) string {
	const longest = 100 // Nobody mistypes a name into more.
	if len(unknown) > longest {
		return ""
	}
	best, least := "", len(unknown)/2+1
	for _, name := range known {
		if d := levenshtein.ComputeDistance(strings.ToLower(unknown), strings.ToLower(name)); d < least {
			best, least = name, d
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf(" (did you mean %s?)", best)
}

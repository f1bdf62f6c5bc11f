package workbench

import (
	"slices"
	"strings"
)

const (
	maxProblems = 20
	// excerptReach is how many characters of a long line are shown on each side of a problem.
	excerptReach = 60
)

// The ids of the fields in which a problem can lie.
const (
	textField      = "text"
	variablesField = "variables"
)

// Problem is one fault in a text that someone wrote.
type Problem struct {
	Message string
	// Field is the id of the form's field that holds the text.
	Field string
	// Line and Column count from 1. They are 0 for a problem with no one place.
	Line, Column int
	// Before, At and After are that line, cut around the word at Column.
	Before, At, After string
}

// ProblemInText is a problem at a place in the field "text".
func ProblemInText(text string, line, column int, message string) Problem {
	return problemAt(textField, text, line, column, message)
}

// problemAt quotes the place in text. Columns count characters.
func problemAt(field, text string, line, column int, message string) Problem {
	p := Problem{Message: message, Field: field}
	lines := strings.Split(text, "\n")
	if line < 1 || line > len(lines) {
		return p
	}
	p.Line, p.Column = line, column

	runes := []rune(lines[line-1])
	start := min(max(column-1, 0), len(runes))
	end := start + 1
	if start == len(runes) {
		runes = append(runes, ' ') // what is missing is marked too
	}
	for end < len(runes) && end-start < excerptReach && inName(runes[start]) && inName(runes[end]) {
		end++
	}
	before, after := runes[:start], runes[end:]
	if len(before) > excerptReach {
		before = slices.Concat([]rune("…"), before[start-excerptReach:])
	}
	if len(after) > excerptReach {
		after = slices.Concat(after[:excerptReach], []rune("…"))
	}
	p.Before, p.At, p.After = strings.TrimLeft(string(before), " \t"), string(runes[start:end]), string(after)
	return p
}

func inName(r rune) bool {
	return r == '_' || r == '$' || '0' <= r && r <= '9' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z'
}

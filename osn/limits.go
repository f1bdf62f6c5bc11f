package osn

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lamplight/lamplight/internal/limits"
)

// checkText vets text that may be empty.
func checkText(what, text string, maxLength int) error {
	switch {
	case !utf8.ValidString(text):
		return badInput("the %s is not valid UTF-8", what)
	case strings.ContainsRune(text, 0):
		return badInput("the %s holds a NUL character", what)
	case utf8.RuneCountInString(text) > maxLength:
		return pastLimit("the %s is longer than %d characters", what, maxLength)
	}
	return nil
}

// checkBody vets the text of an object.
func checkBody(text string, required bool) error {
	if required && strings.TrimSpace(text) == "" {
		return badInput("the text is empty")
	}
	return checkText("text", text, limits.TextLength)
}

// cleanLine returns a short, single line of text, trimmed. It may be empty.
func cleanLine(what, line string) (string, error) {
	line = strings.TrimSpace(line)
	if err := checkText(what, line, limits.NameLength); err != nil {
		return "", err
	}
	if strings.ContainsFunc(line, unicode.IsControl) {
		return "", badInput("the %s holds a line break or another control character", what)
	}
	return line, nil
}

// cleanName is cleanLine for what cannot be empty.
func cleanName(what, name string) (string, error) {
	name, err := cleanLine(what, name)
	if err == nil && name == "" {
		return "", badInput("the %s is empty", what)
	}
	return name, err
}

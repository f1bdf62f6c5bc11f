package precision

import (
	"strings"
	"unicode"

	"github.com/lamplight/lamplight/internal/words"
)

// Name is a name of a place to look for. It is folded once, so that comparing it with
// many places is cheap. The zero Name looks for nothing.
type Name struct{ text, plain string }

// NameOf returns the Name for a text.
func NameOf(text string) Name { return Name{text, words.Plain(text)} }

// String returns the name as it was written.
func (n Name) String() string { return n.text }

// SameName reports whether two names of places are the same but for case and accents.
func SameName(a, b string) bool {
	if isASCII(a) && isASCII(b) {
		return strings.EqualFold(a, b)
	}
	return a == b || words.Plain(a) == words.Plain(b)
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}

// fits reports whether a place's own name meets n. It folds that name if it has to,
// and leaves it so for the next rule.
func (n Name) fits(own *Name) bool {
	switch {
	case n.text == "" || n.text == own.text:
		return true
	case n.plain == "":
		return false
	case own.plain == "" && isASCII(own.text):
		return strings.EqualFold(n.plain, own.text)
	case own.plain == "":
		*own = NameOf(own.text)
	}
	return n.plain == own.plain
}

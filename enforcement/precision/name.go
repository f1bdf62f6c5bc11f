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

// SameName reports whether two names of places are the same but for case, accents,
// the shape of apostrophes and the width of spaces.
func SameName(a, b string) bool {
	if isSimple(a) && isSimple(b) {
		return strings.EqualFold(a, b)
	}
	return a == b || words.Plain(a) == words.Plain(b)
}

// isSimple reports whether folding text is sure to change no more than its case.
func isSimple(text string) bool {
	last := byte(' ')
	for _, c := range []byte(text) {
		if c > unicode.MaxASCII || c < ' ' || c == ' ' && last == ' ' {
			return false
		}
		last = c
	}
	return last != ' ' || text == ""
}

// fits reports whether a place's own name meets n. It folds that name if it has to,
// and leaves it so for the next rule.
func (n Name) fits(own *Name) bool {
	switch {
	case n.text == "" || n.text == own.text:
		return true
	case n.plain == "":
		return false
	case own.plain == "" && isSimple(own.text):
		return strings.EqualFold(n.plain, own.text)
	case own.plain == "":
		*own = NameOf(own.text)
	}
	return n.plain == own.plain
}

package words

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

// FuzzOf holds that words are fit to be put between quotes in a tsquery.
func FuzzOf(f *testing.F) {
	f.Add("Çà et là, o'Brien \\ 東京 🎂 ﬁn ＇")
	f.Fuzz(func(t *testing.T, text string) {
		found := Of(text)
		for _, word := range found {
			if word == "" || !utf8.ValidString(word) || utf8.RuneCountInString(word) > maxLength || strings.ContainsAny(word, "'\\\x00 ") {
				t.Errorf("%q gave the word %q", text, word)
			}
		}
		if !slices.IsSorted(found) {
			t.Errorf("%q are out of order", found)
		}
	})
}

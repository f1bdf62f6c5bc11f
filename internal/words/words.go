// Package words folds text for comparison and search.
//
// The database stores what these functions return, so a change to them needs a
// migration that folds the stored text again.
package words

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// maxLength is how many letters of a word count.
const maxLength = 64

// plainLetters spells out the letters whose accent Unicode cannot take off.
var plainLetters = strings.NewReplacer(
	"æ", "ae", "œ", "oe", "ø", "o", "đ", "d", "ð", "d", "ħ", "h", "ı", "i", "ł", "l", "ŧ", "t", "þ", "th",
)

// accents are the combining marks that search ignores: those of Latin, Greek
// and Cyrillic, and the optional vowels of Hebrew and Arabic. In other scripts
// a mark makes a different word.
var accents = &unicode.RangeTable{R16: []unicode.Range16{
	{Lo: 0x0300, Hi: 0x036f, Stride: 1},
	{Lo: 0x0591, Hi: 0x05bd, Stride: 1},
	{Lo: 0x05c1, Hi: 0x05c2, Stride: 1},
	{Lo: 0x064b, Hi: 0x065f, Stride: 1},
	{Lo: 0x1ab0, Hi: 0x1aff, Stride: 1},
	{Lo: 0x1dc0, Hi: 0x1dff, Stride: 1},
	{Lo: 0xfe00, Hi: 0xfe0f, Stride: 1},
}}

// WithoutCase returns a form of text that is the same for all its spellings in
// upper and lower case.
func WithoutCase(text string) string {
	return norm.NFC.String(cases.Fold().String(norm.NFD.String(text)))
}

// Of returns the distinct words of text, sorted, without case or accents. In
// scripts written without spaces each character is a word, and so is a symbol
// such as an emoji. The result is never nil.
func Of(text string) []string {
	found := []string{}
	var word []rune
	end := func() {
		if len(word) > 0 {
			found = append(found, string(word[:min(len(word), maxLength)]))
			word = word[:0]
		}
	}
	for _, r := range bare(text) {
		switch {
		case unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.So):
			end()
			found = append(found, string(r))
		case unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark):
			word = append(word, r)
		default:
			end()
		}
	}
	end()
	slices.Sort(found)
	return slices.Compact(found)
}

// Plain returns a name without case or accents, with straight apostrophes, and with
// one space between its words.
func Plain(name string) string {
	name = bare(strings.Map(straighten, name))
	if !strings.ContainsFunc(name, unicode.IsSpace) {
		return name
	}
	return strings.Join(strings.Fields(name), " ")
}

func straighten(r rune) rune {
	switch r {
	case '’', '‘', 'ʼ', 'ʻ', '´', '′':
		return '\''
	}
	return r
}

// bare returns text without case or accents.
func bare(text string) string {
	known := plainRunes()
	var b strings.Builder
	b.Grow(len(text))
	for _, r := range text {
		if int(r) >= len(known) {
			return fold(text)
		}
		b.WriteString(known[r])
	}
	return b.String()
}

// plainRunes holds the fold of each character up to the last letter of basic Cyrillic.
// None of them folds differently beside another, and a table is many times faster.
var plainRunes = sync.OnceValue(func() []string {
	known := make([]string, 0x0482)
	for r := range known {
		known[r] = fold(string(rune(r)))
	}
	return known
})

func fold(text string) string {
	stripped := strings.Map(func(r rune) rune {
		if unicode.Is(accents, r) {
			return -1
		}
		return r
	}, norm.NFKD.String(cases.Fold().String(norm.NFKD.String(text))))
	return plainLetters.Replace(norm.NFC.String(stripped))
}

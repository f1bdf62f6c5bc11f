package ui

import (
	"regexp"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

const day = 24 * time.Hour

var consonantY = regexp.MustCompile(`([^aeiou])y$`)

// ago says when t was. After a week that is its date, in its own zone.
func ago(t, now time.Time) string {
	switch age := now.Sub(t); {
	case age < time.Minute:
		return "just now"
	case age < time.Hour:
		return count(int(age/time.Minute), "minute") + " ago"
	case age < day:
		return count(int(age/time.Hour), "hour") + " ago"
	case age < 7*day:
		return count(int(age/day), "day") + " ago"
	default:
		return t.Format("2 Jan 2006")
	}
}

// count returns "1 like" or "1,200 replies". Its plurals are -s, and -ies for -y after a consonant.
func count(n int, noun string) string {
	if n != 1 {
		noun = consonantY.ReplaceAllString(noun, "${1}ie") + "s"
	}
	return message.NewPrinter(language.English).Sprintf("%d %s", n, noun)
}

// separator returns what stands before item i of n in "a, b and c", given the "and".
func separator(i, n int, last string) string {
	switch i {
	case 0:
		return ""
	case n - 1:
		return " " + last + " "
	default:
		return ", "
	}
}

// How much of a text a list shows.
const (
	excerptLength = 700
	excerptLines  = 12
	longestWord   = 40 // in bytes; a longer one is cut through
)

// excerpt returns a short text as it is, and the start of a long one.
func excerpt(text string) string {
	characters, lines := 0, 1
	for i, r := range text {
		if r == '\n' {
			lines++
		}
		if characters++; characters <= excerptLength && lines <= excerptLines {
			continue
		}
		if space := strings.LastIndexAny(text[:i+1], " \n"); space > 0 && i-space < longestWord {
			i = space
		}
		return strings.TrimRightFunc(text[:i], unicode.IsSpace) + "…"
	}
	return text
}

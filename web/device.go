package web

import "strings"

// A User-Agent names the browsers and systems that it descends from, so the order counts.
var (
	browserMarks = []mark{
		{"Edg", "Edge"}, {"OPR/", "Opera"}, {"Firefox/", "Firefox"}, {"FxiOS/", "Firefox"},
		{"Chrome/", "Chrome"}, {"CriOS/", "Chrome"}, {"Safari/", "Safari"},
	}
	systemMarks = []mark{
		{"iPhone", "an iPhone"}, {"iPad", "an iPad"}, {"Android", "Android"}, {"CrOS", "a Chromebook"},
		{"Windows", "Windows"}, {"Macintosh", "a Mac"}, {"Linux", "Linux"},
	}
)

type mark struct{ sign, name string }

// deviceName returns such as "Firefox on Linux": enough to tell one's sign-ins
// apart, and all that is kept of where they came from.
func deviceName(userAgent string) string {
	first := func(marks []mark, prefix, otherwise string) string {
		for _, m := range marks {
			if strings.Contains(userAgent, m.sign) {
				return prefix + m.name
			}
		}
		return otherwise
	}
	return first(browserMarks, "", "A browser") + first(systemMarks, " on ", "")
}

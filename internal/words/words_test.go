package words_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/internal/words"
)

func TestOf(t *testing.T) {
	for text, want := range map[string][]string{
		"":                        {},
		"?! ' \\ & :*":            {},
		"Quince, QUINCE; quince!": {"quince"},
		"Žltý KÔŇ v Ľubovni":      {"kon", "lubovni", "v", "zlty"},
		"cafe\u0301 café":         {"cafe"},
		"Straße Łódź Ærø":         {"aero", "lodz", "strasse"},
		"İstanbul ıslak":          {"islak", "istanbul"},
		"ΟΔΌΣ οδός":               {"οδοσ"},
		"ﬁne Ｗalt":                {"fine", "walt"},
		"mina_k u18":              {"k", "mina", "u18"},
		"東京タワー":                   {"タ", "ワ", "ー", "京", "東"},
		"한국 किताब":                {"किताब", "한국"},
		"cake🎂":                   {"cake", "🎂"},
		strings.Repeat("a", 5000): {strings.Repeat("a", 64)},
	} {
		if got := words.Of(text); !slices.Equal(got, want) || got == nil {
			t.Errorf("Of(%.30q) = %q, want %q", text, got, want)
		}
	}
}

func TestWithoutCaseKeepsAccents(t *testing.T) {
	if words.WithoutCase("CAFE\u0301") != words.WithoutCase("café") {
		t.Error("case or composition made a difference")
	}
	if words.WithoutCase("café") == words.WithoutCase("cafe") {
		t.Error("an accent made no difference")
	}
}

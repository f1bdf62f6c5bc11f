package workbench

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/lamplight/lamplight/graphapi"
)

func TestProblemsQuoteTheirLine(t *testing.T) {
	a := NewAnalyser(graphapi.BuiltinViews())
	spaces := strings.Repeat(" ", 200)
	for text, want := range map[string]string{
		"{ me { nmae } }":                       "{ me { [nmae] } }",
		"{\n\t  me { id ? }\n}":                 "me { id [?] }",
		`{ user(handle: "é😀") { nmae } }`:       `{ user(handle: "é😀") { [nmae] } }`,
		"{ me { id }\n":                         "[ ]",
		"{ me {" + spaces + "x" + spaces + "}}": "…" + spaces[:excerptReach] + "[x]" + spaces[:excerptReach] + "…",
	} {
		p := a.Query(text).Problems[0]
		if got := p.Before + "[" + p.At + "]" + p.After; got != want {
			t.Errorf("%q is quoted as %q, want %q", text, got, want)
		}
	}
}

func TestALongAnswerIsCutBetweenCharacters(t *testing.T) {
	for _, pad := range []string{"", "x"} {
		body := `{"data":"` + pad + strings.Repeat("é", maxShownBytes) + `"}`
		answer, err := AnswerOf("", graphapi.Response{Status: 200, Body: []byte(body)})
		if err != nil || !answer.Cut || len(answer.JSON) > maxShownBytes || !utf8.ValidString(answer.JSON) {
			t.Errorf("got %d bytes, cut %v, error %v", len(answer.JSON), answer.Cut, err)
		}
	}
}

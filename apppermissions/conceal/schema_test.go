package conceal_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/apppermissions/conceal"
)

func TestASchemaFile(t *testing.T) {
	t.Parallel()
	s := must(conceal.ParseSchema("s", []byte("\ufeff# Threads\r\npost : @id comment,\r\n\r\ncomment:comment # replies\r\ncomment: id\r\n")))
	if got := s.String(); got != "post: id, comment\ncomment: comment, id\n" {
		t.Errorf("it reads as:\n%s", got)
	}
	for xml, want := range map[string]string{
		"<post id='1'><comment><comment id='2'/></comment></post>": "<nil>",
		"<post>\n<comment><post/></comment></post>":                "the schema has no place for /post/comment/post (line 2)",
		"<comment/>": "the schema has no place for /comment (line 1)",
	} {
		if got := fmt.Sprint(s.Admit(document(xml))); got != want {
			t.Errorf("%s: %s", xml, got)
		}
	}
	for text, want := range map[string]string{
		"# nothing":      "s:1:1: the schema names no element",
		"a: b\nb c":      "s:2:1: expected a line of the form",
		"a: b, c*":       `s:1:7: "c*" is not an element's name`,
		"a: bee\nbea: c": "s:2:1: nothing leads to bea",
	} {
		_, err := conceal.ParseSchema("s", []byte(text))
		expectFault(t, err, want)
	}
}

func TestCoherenceWithTooManyCasesIsNotConfirmed(t *testing.T) {
	t.Parallel()
	var atoms []string
	for i := range 40 {
		atoms = append(atoms, fmt.Sprint("SID=", i))
	}
	text := "for //Student[" + strings.Join(atoms, " or ") + "] exclude /Grade"
	if coherent, fault := universitySchema.Coherent(rules(text), nil); coherent || fault != nil {
		t.Errorf("coherent is %v, with the fault %v", coherent, fault)
	}
}

package conceal_test

import (
	"strings"
	"testing"

	"github.com/lamplight/lamplight/apppermissions/conceal"
)

// expectWarnings wants one warning for each text, which it must hold.
func expectWarnings(t *testing.T, rules string, got []string, want ...string) {
	t.Helper()
	ok := len(got) == len(want)
	for i := 0; ok && i < len(got); i++ {
		ok = strings.Contains(got[i], want[i])
	}
	if !ok {
		t.Errorf("%s\nwarns %q, want %q", rules, got, want)
	}
}

func TestWarnings(t *testing.T) {
	t.Parallel()
	const givesAway = " can give away what is concealed"
	for text, want := range map[string][]string{
		example6:                             nil,
		example8:                             nil,
		example15:                            nil,
		example15 + "\n" + example6:          nil,
		"for //Student exclude /Grade[.=78]": nil,
		"for //Department[Name='CS'] exclude /Course[Name='DB']":      nil,
		"for //Student[Grade=78] exclude /Grade":                      {"line 1" + givesAway},
		"for //Student[Grade=78 or Grade=93] exclude /Grade":          {"line 1" + givesAway},
		"for //Student[.=1234598] exclude /Grade":                     {"line 1" + givesAway},
		example6 + "\nfor //Course exclude /Student[Grade=78]":        {"line 2" + givesAway},
		example15 + "\nfor //Course[Name='DB']/Student exclude Grade": {"line 3" + givesAway},
		"for //student exclude /Grade":                                {"after for selects no element", "names student, but no element is called that (did you mean Student?)"},
		"for //Student exclude /Garde":                                {"after exclude selects no element", "did you mean Grade?"},
		"for //Student exclude /Telephone":                            {"after exclude selects no element"},
		"for //Course[Name='DB' or Nmae='CAD'] exclude /Student":      {"did you mean Name?"},
	} {
		expectWarnings(t, text, prune(university, text).Warnings(), want...)
		expectWarnings(t, text, universitySchema.Warnings(rules(text), nil), want...)
	}
	// The targets are the students of one course, which the first rules conceal.
	const singlesOut = example15 + "\nfor //Department exclude /Course[Name='DB']/Student"
	expectWarnings(t, singlesOut, prune(university, singlesOut).Warnings(), "line 3"+givesAway)
	own := must(conceal.Prune(university, rules(example8), conceal.Params{"userid": "12345"}))
	expectWarnings(t, example8, own.Warnings())
}

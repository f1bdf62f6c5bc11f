package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const university = "../../docs/examples/university"

func rulesFile(t *testing.T, lines ...string) string {
	t.Helper()
	name := filepath.Join(t.TempDir(), "my.rules")
	if err := os.WriteFile(name, []byte(strings.Join(lines, "\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	return name
}

func TestConcealReportsInJSON(t *testing.T) {
	t.Parallel()
	document, err := os.ReadFile(university + ".xml")
	if err != nil {
		t.Fatal(err)
	}
	courses, own := university+".rules", rulesFile(t, "for //Student[not(SID=$userid)] exclude /Grade")
	for _, c := range []struct {
		args []string
		code int
		want string // coherent, k, valid and answer, with - for one that is absent
	}{
		{[]string{courses, university + ".xml"}, 0, "true 2 - -"},
		{[]string{courses, "--query", "//Student/Grade"}, 0, `true 2 true ["78","93","98"]`},
		{[]string{courses, "-", "--query", "//Mark"}, 0, "true 2 true []"},
		{[]string{courses, "--query", "//Course[Name='DB']//SID"}, 1, "true 2 false -"},
		{[]string{rulesFile(t, "for //Course exclude /Student"), "--query", "//SID[.=12345]"}, 1, `false 1 true ["12345"]`},
		{[]string{rulesFile(t, "# nothing")}, 0, "true null - -"},
		{[]string{own, "--param", "userid=12345", "--query", "//Student[SID=$userid]/Grade"}, 0, `true 1 true ["98"]`},
		{[]string{own, "--query", "//Student[SID='00000']/Grade", "--infer-schema"}, 1, "true 1 true []"},
		{[]string{own, "--query", "//Student[SID='00000']/Grade", "--schema", university + ".schema"}, 1, "true null false -"},
		{[]string{courses, "--query", "//Student/Grade", "--schema", university + ".schema"}, 0, "true null true -"},
	} {
		code, stdout, stderr := lamplight(t, string(document), append([]string{"conceal", "--json", "--rules"}, c.args...)...)
		var report map[string]json.RawMessage
		if err := json.Unmarshal([]byte(stdout), &report); err != nil {
			t.Fatalf("%q: %v; errors %q", c.args, err, stderr)
		}
		got := []string{"coherent", "k", "valid", "answer"}
		for i, key := range got {
			if got[i] = strings.Join(strings.Fields(string(report[key])), ""); got[i] == "" {
				got[i] = "-"
			}
		}
		if code != c.code || strings.Join(got, " ") != c.want {
			t.Errorf("%q: exit %d with %v, want %d with %s", c.args, code, got, c.code, c.want)
		}
	}
}

func TestConcealSaysWhatToDo(t *testing.T) {
	t.Parallel()
	expectReport := func(wantCode int, args []string, wants ...string) {
		t.Helper()
		code, report, _ := lamplight(t, "<a><b>one\nvalid: no</b></a>", append([]string{"conceal", "--rules"}, args...)...)
		for _, want := range wants {
			if code != wantCode || !strings.Contains(report, want) {
				t.Errorf("exit %d; want %d, and %q in:\n%s", code, wantCode, want, report)
			}
		}
	}
	const rule, mend = "for //Course exclude /Student", "for //Course exclude /Student//*"
	expectReport(1, []string{rulesFile(t, "", rule), university + ".xml", "--infer-schema"},
		"coherent: no\n  line 2: "+rule, "Student[1]/SID (line 8)\n", "add:\n    "+mend+"\nk: 1", "coherent for the schema: no")
	expectReport(1, []string{rulesFile(t, rule, mend), university + ".xml", "--query", "//Course[Name='OS']/Student"},
		"coherent: yes\nk: 2", "k is 2 of 4, at /University/Department[1]/Course[1]/Student[1] (line 8)", "valid: no", "Course[2] (line 11)")
	expectReport(0, []string{rulesFile(t, "for //Student[not(SID=$userid)] exclude /Grade", "for //Studnet exclude /SID"), university + ".xml", "--param", "user=1"},
		"line 1 has k = 1", "Grade (line 19)", "line 2 conceals nothing", "$userid is not set", "$user is set, but nothing uses it")
	expectReport(0, []string{rulesFile(t), "--query", "//b"}, "holds no rule", "answer: 1 element\n", `  "one\nvalid: no"`)
}

func TestConcealWarnsBesideJSON(t *testing.T) {
	t.Parallel()
	const class = "<C><S><I>ann</I><G>F</G></S><S><I>bob</I><G>F</G></S><S><I>cy</I><G>A</G></S></C>"
	for want, args := range map[string][]string{
		"line 1 can give away what is concealed": {rulesFile(t, "for //S[G='F'] exclude /G")},
		"(did you mean G?)":                      {rulesFile(t, "for //S exclude /g")},
		"(did you mean Grade?)":                  {rulesFile(t, "for //Student exclude /grade"), "--schema", university + ".schema"},
	} {
		code, report, stderr := lamplight(t, class, append([]string{"conceal", "--json", "--rules"}, args...)...)
		if code != 0 || !strings.Contains(report, want) || !strings.Contains(stderr, want) {
			t.Errorf("exit %d; want %q in both %s and %q", code, want, report, stderr)
		}
	}
}

func TestConcealNamesBadInput(t *testing.T) {
	t.Parallel()
	rules, document := university+".rules", university+".xml"
	for want, args := range map[string][]string{
		"missing flags: --rules":                  {document},
		"my.rules:2:9: the function last()":       {"--rules", rulesFile(t, "#", "for //a[last()] exclude b"), document},
		"query:1:1: expected an element's name":   {"--rules", rules, document, "--query", ""},
		"university.rules:1:1: there is text":     {"--rules", rules, rules},
		"stdin:1:1: the document has no element":  {"--rules", rules},
		"absent.xml":                              {"--rules", rules, "absent.xml"},
		`"userid" is not NAME=VALUE`:              {"--rules", rules, document, "--param", "userid"},
		"the schema has no place for /University": {"--rules", rules, document, "--schema", rulesFile(t, "College: Course")},
	} {
		expectFailure(t, append([]string{"conceal"}, args...), want)
	}
}

package conceal_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/lamplight/lamplight/apppermissions"
	"github.com/lamplight/lamplight/apppermissions/conceal"
	"github.com/lamplight/lamplight/internal/limits"
)

var spellings = map[string]string{
	"/child::a/descendant::b":                "/a//b",
	"/a/descendant-or-self::node()/child::b": "/a//b",
	"a/./self::node()/b":                     "/a/b",
	".//a [ b ] [ @c = attribute::d ]":       "//a[b][c=d]",
	"//a//.":                                 "//a/descendant-or-self::*",
	"//*[self::a]":                           "//*[self::a]",
	"//a[(b or c) and not((.//d))]":          "//a[(b or c) and not(.//d)]",
	"//a[b or c and d]":                      "//a[b or c and d]",
	"//a[b=“it's” or -1.5=c or .=$who]":      `//a[b="it's" or -1.5=c or .=$who]`,
	"//a[b='#]']":                            "//a[b='#]']",
	"//and[or or not]/exclude/naïve-名.x":     "//and[or or not]/exclude/naïve-名.x",
	"/":                                      "/",
}

var unreadable = map[string]string{
	"//a[count(b)=1]":          "1:5: the function count() is not supported",
	"count(//a)":               "1:1: the function count() is not supported",
	"//a/text()":               "1:5: the node test text() is not supported",
	"//a/following-sibling::b": "1:5: the axis following-sibling:: is not supported",
	"//a/..":                   "1:5: the parent axis (..) is not supported",
	"//a[1]":                   "1:5: positions, such as [1], are not supported",
	"//a[b!=1]":                "1:6: the operator != is not supported",
	"//é[b > 1]":               "1:7: the operator > is not supported",
	"//a[b * 2=4]":             "1:7: the operator * is not supported",
	"//a[b=1 -1]":              "1:9: the operator - is not supported",
	"//a[b div 2]":             "1:7: the operator div is not supported",
	"//a | //b":                "1:5: the union operator | is not supported",
	"//dc:title":               "1:5: namespace prefixes are not supported",
	"//a/@*":                   "1:6: @* is not supported",
	"(//a)/b":                  "1:1: parentheses around a path",
	"not(//a)":                 "1:1: the function not() is supported only as a condition",
	"//a='b'":                  "1:4: the operator = is supported only in a predicate",
	"//a[not(b)=c]":            "1:11: comparing a condition",
	"//a[$p]":                  `1:7: expected "="`,
	"//a[b=1.2.3]":             `1:7: "1.2.3" is not a number`,
	"//a[\n b='c]":             "2:4: this string is not closed",
	"//a[b":                    `1:6: expected "]", but found the end`,
	"//a/":                     "1:5: expected an element's name",
	"":                         "1:1: expected an element's name",
	"a" + strings.Repeat("[a", limits.XPathNesting+1): "brackets are open",
	strings.Repeat("/a", limits.XPathBytes):           "longer than",
}

func expectFault(t *testing.T, err error, want string) {
	t.Helper()
	if _, placed := errors.AsType[*apppermissions.ParseError](err); !placed || !strings.Contains(err.Error(), want) {
		t.Errorf("the error is %v, want %q", err, want)
	}
}

func TestSpellingsOfAPath(t *testing.T) {
	t.Parallel()
	for text, want := range spellings {
		if got := query(text).String(); got != want {
			t.Errorf("%s reads as %s, want %s", text, got, want)
		}
	}
}

func TestOtherXPathIsRefusedByName(t *testing.T) {
	t.Parallel()
	for text, want := range unreadable {
		_, err := conceal.ParseQuery(text)
		expectFault(t, err, want)
	}
}

func TestAFileOfRulesAsEditorsSaveIt(t *testing.T) {
	t.Parallel()
	const text = "# Grades\n\n  For //Student[SID=$me or Name=‘Zoë’]\u00a0exclude Grade # why\n\t\nfor / exclude .//*"
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) string {
		return must(unicode.UTF16(order, bom).NewEncoder().String(text))
	}
	for _, saved := range []string{
		text, "\ufeff" + text + "\n", strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", "\r"),
		utf16(unicode.LittleEndian, unicode.UseBOM), utf16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		got := rules(saved)
		if fmt.Sprint(got) != "[for //Student[SID=$me or Name='Zoë'] exclude /Grade for / exclude //*]" ||
			got[0].Line != 3 || got[1].Line != 5 || !slices.Equal(got[0].Parameters(), []string{"me"}) {
			t.Errorf("%q reads as %v", saved, got)
		}
	}
}

func TestANameMayEndInAFullStop(t *testing.T) {
	t.Parallel()
	expectK(t, prune(document("<r><a><No./></a><a/></r>"), "for //a exclude /No./self::*"), 2)
}

func TestFaultsInRules(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"\r\n//a exclude b":                   "my.rules:2:1: expected a rule, which has the form",
		"<University/>":                       `for PATH exclude PATH, but found "<University/>"`,
		"for //a\nexclude b":                  `my.rules:1:8: expected "exclude", but found the end`,
		"for //a exclude":                     "my.rules:1:16: expected an element's name",
		"for //a exclude /Grade. # Example 8": `my.rules:1:23: remove the "." after the rule; if it is part of the name, write Grade./self::*`,
		"for //a exclude //*.":                `my.rules:1:20: remove the "."`,
		"for //a exclude b[c].":               `my.rules:1:21: remove the "."`,
		"for //a exclude //b, and":            `my.rules:1:20: remove the ","`,
		"for //a exclude b;":                  `my.rules:1:18: remove the ";"`,
		"for //a exclude .":                   "my.rules:1:17: the path after exclude must lead down",
		"for //a exclude b for //c exclude d": `my.rules:1:19: expected the end, but found "for"`,
		"#\nfor //a[b='Zo\xeb'] exclude c":    "my.rules:2:14: the byte 0xEB is not UTF-8",
		strings.Repeat("for a exclude b\n", limits.ConcealRules+1): "rules",
	} {
		_, err := conceal.ParseRules("my.rules", []byte(text))
		expectFault(t, err, want)
	}
}

func FuzzParseRules(f *testing.F) {
	f.Add(example8)
	f.Add("for //a exclude /b./self::*")
	for _, paths := range []map[string]string{spellings, unreadable} {
		for path := range paths {
			f.Add("for " + path + " exclude /a[" + path + "]")
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		parsed, err := conceal.ParseRules("fuzz", []byte(text))
		if err != nil {
			expectFault(t, err, "fuzz:")
			return
		}
		for _, rule := range parsed {
			if len(rule.String()) > limits.XPathBytes {
				continue
			}
			if again, err := conceal.ParseRules("printed", []byte(rule.String())); err != nil || again[0].String() != rule.String() {
				t.Fatalf("%s reads back as %v, %v", rule, again, err)
			}
		}
		p, err := conceal.Prune(university, parsed, nil)
		if err != nil {
			return
		}
		if coherent, _ := universitySchema.Coherent(parsed, nil); !p.Check().Coherent && coherent {
			t.Fatal("the rules are coherent for the schema, but not for its document")
		}
	})
}

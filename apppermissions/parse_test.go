package apppermissions_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	ap "github.com/lamplight/lamplight/apppermissions"
)

const textRelations = `
relation M(time, person).
relation U(id key, whose key {'ME', 'FRIEND'}, name, age)`

func TestSpellingsOfOneQuery(t *testing.T) {
	f := newFixture(t, textRelations)
	const (
		plain = "# Who?\nQ(id) :- M(9, 'O''Néil'),\n  U{id, whose: 'ME'}.\n"
		want  = "[Q(id) :- M{time: '9', person: 'O''Néil'}, U{id, whose: 'ME'}.]"
	)
	utf16 := func(order unicode.Endianness) string {
		text, err := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(plain, "\n", "\r\n"))
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	for _, text := range []string{
		plain, "\ufeff" + plain, utf16(unicode.LittleEndian), utf16(unicode.BigEndian),
		strings.ReplaceAll(plain, "\n", "\r"),
		strings.ReplaceAll(plain, " ", "\u00a0"),
		"% caf\xe9 in a legacy code page\n" + plain,
		`Q(*) :— M("9", "O'Néil") ∧ U(id, ‘ME’, _, _) // no full stop`,
		`Q(id,)<-M{person:“O'Néil”,time:9,},U{whose:'ME',id:id,age:_}`,
	} {
		if got := fmt.Sprint(f.queries(text)); got != want {
			t.Errorf("%q reads as %s", text, got)
		}
	}
}

func TestErrorsNameThePlaceAndTheCause(t *testing.T) {
	f := newFixture(t, textRelations)
	for text, want := range map[string]string{
		"V(x) :- M(x, y)\r\nW(x) :- N(x)":         "f:2:9: there is no relation N",
		"V(x) :- m(x, y)":                         "f:1:9: there is no relation m (did you mean M?)",
		"V(x) :- M(x)":                            "f:1:9: M has 2 columns (time, person), not 1; to give only some, name them in braces",
		"V(x) :- M{tiem: x}":                      "f:1:11: M has no column tiem (did you mean time?)",
		"V(x) :- M{time: x, time}":                "f:1:20: the column time is given twice",
		"V(z) :- M(x, y)":                         "f:1:1: z is in the head of V but not in its body",
		"V('a') :- M(x, y)":                       "f:1:3: expected a variable, found the constant 'a'",
		"V(x) M(x, y)":                            `f:1:6: expected ":-", found "M"`,
		"V(x) :- M(x y)":                          `f:1:13: expected "," or ")", found "y"`,
		"V(x) :- M(x, ":                           "f:1:14: expected a variable or a constant, found the end of the text",
		"V(é) :- M(é, 'a)\n'":                     "f:1:14: this quote is not closed on its line",
		"V(x) :- M(x, 'caf\xe9')":                 "f:1:14: the text is not valid UTF-8 here; save it as UTF-8",
		"V\x00(\x00":                              "f:1:1: the text has a NUL; if it is UTF-16, save it with a byte-order mark, or as UTF-8",
		"V(x) :- M(x, y); ":                       "f:1:16: unexpected ';'",
		"relation R(a)":                           "f:1:1: relations are declared in the schema, not among the rules",
		"V(x) :- M(x, y), M(y, x)":                "f:1:1: V has 2 atoms, and a view has exactly one",
		"V(x) :- M(x, y)\n\n V(y) :- M(x, y)":     "f:3:2: V is already defined on line 1",
		"V(*) :- U{id, whose: ME}":                "f:1:22: ME is a value of whose, so it needs quotes: 'ME'",
		"V(*) :- U{id, whose: 'me'}":              "f:1:22: whose is never 'me'; its values are ME, FRIEND",
		"V(*) :- U{id, name}":                     "f:1:1: V must expose or fix whose, which is in the key of U",
		"V(*) :- U{id, whose, age: 30}":           "f:1:1: V selects on age, but a view of U may select only on its key",
		"V(*) :- U{id, whose, name: x, age: x}":   "f:1:1: V selects on age, but a view of U may select only on its key",
		"V(id, whose) :- U{id, whose, name: id}.": "f:1:1: V selects on name, but a view of U may select only on its key",
	} {
		_, err := f.schema.ParseViews("f", []byte(text))
		if _, ok := errors.AsType[*ap.ParseError](err); !ok || err.Error() != want {
			t.Errorf("%q\n got %v\nwant %s", text, err, want)
		}
	}
	for text, want := range map[string]string{
		"relation R(a)\nrelation R(b)": "f:2:10: the relation R is declared twice",
		"relation R(a, a)":             "f:1:10: R has two columns named a",
		"relation R(a {x})":            `f:1:15: expected a number, or text in quotes, found "x"`,
		"V(x) :- R(x)":                 `f:1:1: expected "relation", found "V"`,
	} {
		if _, err := ap.ParseSchema("f", []byte(text)); err == nil || err.Error() != want {
			t.Errorf("%q\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestAViewsTextOutlivesANewColumn(t *testing.T) {
	stored := newFixture(t, "relation M(time, person)").views("V(b) :- M(9, b)")[0].String()
	f := newFixture(t, "relation M(room, time, person)")
	if !equivalent(f.views(stored), f.views("V(b) :- M(_, 9, b)")) {
		t.Errorf("%s changed its meaning", stored)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		textRelations, "Q(x) :- M(x, y) ∧ M(y, 'a''b').", "V(*) :- U{id, whose: 'ME', name: n}",
		"\xff\xfeV\x00", "V() :- M(x, x) # end", "Q() :- M(-1.5, \"\")",
	} {
		f.Add([]byte(seed))
	}
	schema := newFixture(f, textRelations).schema
	f.Fuzz(func(t *testing.T, text []byte) {
		_, schemaErr := ap.ParseSchema("f", text)
		views, viewsErr := schema.ParseViews("f", text)
		queries, queriesErr := schema.ParseQueries("f", text)
		for _, err := range []error{schemaErr, viewsErr, queriesErr} {
			if fault, ok := errors.AsType[*ap.ParseError](err); err != nil && (!ok || fault.Line < 1 || fault.Column < 1) {
				t.Errorf("%v has no place", err)
			}
		}
		again := fixture{t, schema}
		for _, q := range queries {
			if got := again.queries(q.String()); len(got) != 1 || got[0].String() != q.String() {
				t.Errorf("%v reads back as %v", q, got)
			}
			if !equivalent(ap.Dissect(q), ap.Dissect(q.Fold())) {
				t.Errorf("%v dissects differently once folded", q)
			}
		}
		for _, v := range views {
			if got := again.views(v.String()); !equivalent(got, []ap.View{v}) {
				t.Errorf("%v reads back as %v", v, got)
			}
		}
	})
}

// Whatever views parse must make a labeler that agrees with LabelGen.
func FuzzParsedViews(f *testing.F) {
	f.Add("A(x) :- M(x, y) B(x) :- M(x, x) C() :- M(9, _)", "Q(x) :- M(x, y), M(z, y), M(9, x)")
	f.Add("N(*) :- U{id, whose: 'ME', name} A(*) :- U{id, whose, age}", "Q(n) :- U(i, 'ME', n, a), U{age: a}")
	schema := newFixture(f, textRelations).schema
	f.Fuzz(func(t *testing.T, viewsText, queriesText string) {
		views, viewsErr := schema.ParseViews("f", []byte(viewsText))
		queries, queriesErr := schema.ParseQueries("f", []byte(queriesText))
		if viewsErr != nil || queriesErr != nil {
			return
		}
		again := fixture{t, schema}
		labeler := again.labeler(views)
		for _, v := range views {
			if !labeler.Label(v.Query()).Answerable() {
				t.Errorf("%v does not cover itself", v)
			}
		}
		label := labeler.Label(queries...)
		if generated, ok := ap.LabelGen(views, queries...); ok != label.Answerable() || !equivalent(generated, again.asViews(labeler, label)) {
			t.Errorf("LabelGen gives %v, and the labeler %v", generated, label)
		}
	})
}

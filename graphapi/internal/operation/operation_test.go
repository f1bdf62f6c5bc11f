package operation_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/graphapi/internal/schema"
)

func load(t testing.TB, source string) *operation.Schema {
	t.Helper()
	s, err := operation.NewSchema(source)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func bind(s *operation.Schema, text, variables string) (*operation.Operation, error) {
	document, err := s.Parse(text)
	if err != nil {
		return nil, err
	}
	return document.Bind("", json.RawMessage(variables))
}

// sketch writes fields compactly, with arguments in order of name.
func sketch(fields []*operation.Field) string {
	parts := make([]string, len(fields))
	for i, f := range fields {
		if f.Key != f.Name {
			parts[i] = f.Key + ":"
		}
		parts[i] += f.Name
		if len(f.Arguments) > 0 {
			parts[i] += "(" + sketchValues(f.Arguments) + ")"
		}
		if f.Fields != nil {
			parts[i] += "{" + sketch(f.Fields) + "}"
		}
	}
	return strings.Join(parts, " ")
}

func sketchValues(values map[string]operation.Value) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(values)) {
		v := values[name]
		text, _ := json.Marshal(v.Native())
		if v.Kind == operation.Unknown {
			text = fmt.Appendf(nil, "$%s/optional=%t", v.Text, v.Optional)
		}
		parts = append(parts, name+":"+string(text))
	}
	return strings.Join(parts, " ")
}

func TestBindFlattens(t *testing.T) {
	s := load(t, schema.Source)
	for _, c := range []struct{ name, text, variables, want string }{
		{"fragments and repeats", `{ me { id ...F ... { name } } me { ... on User { id handle } } } fragment F on User { name n: name }`, ``,
			`me{id name n:name handle}`},
		{"skip and include", `query($no: Boolean!) { me { id @skip(if: $no) name @include(if: $no) ... @skip(if: true) { age } work @skip(if: true) @include(if: true) } }`,
			`{"no": false}`, `me{id}`},
		{"a skipped repeat brings no fields", `{ me { id } me @skip(if: true) { name } }`, ``, `me{id}`},
		{"all skipped", `{ me { id @skip(if: true) } }`, `null`, `me{}`},
		{"defaults", `{ feed { totalCount } }`, ``, `feed(first:20 includeMine:false){totalCount}`},
		{"null takes a default", `{ feed(first: null, type: null) { totalCount } }`, ``, `feed(first:20 includeMine:false type:null){totalCount}`},
		{"a variable's default", `query($n: Int = 3) { feed(first: $n) { totalCount } }`, `{"other": 1}`, `feed(first:3 includeMine:false){totalCount}`},
		{"JSON numbers and enums", `query($n: Int, $t: ObjectType) { feed(first: $n, type: $t) { totalCount } }`, `{"n": 5.0, "t": "PHOTO"}`,
			`feed(first:5 includeMine:false type:"PHOTO"){totalCount}`},
		{"omitted", `mutation($v: String) { setProfileField(field: AGE, value: $v) { id } }`, `{}`, `setProfileField(field:"AGE"){id}`},
		{"null", `mutation($v: String) { setProfileField(field: AGE, value: $v) { id } }`, `{"v": null}`, `setProfileField(field:"AGE" value:null){id}`},
		{"a lone item and a numeric id", `mutation { like(on: 7, audience: {level: LOW, groups: "a"}) { id } }`, ``,
			`like(audience:{"groups":["a"],"level":"LOW"} on:"7"){id}`},
		{"variables inside a literal", `mutation($g: String!, $c: String) { addLocation(on: "x", place: {city: $c, latitude: 1}, audience: {level: LOW, groups: [$g]}) { id } }`,
			`{"g": "a"}`, `addLocation(audience:{"groups":["a"],"level":"LOW"} on:"x" place:{"latitude":1}){id}`},
		{"input fields merge in any order", `mutation { setWallWriters(audience: {level: LOW, groups: []}) setWallWriters(audience: {groups: [], level: LOW}) }`, ``,
			`setWallWriters(audience:{"groups":[],"level":"LOW"})`},
		{"byte-order mark and block string", "\ufeff{ user(handle: \"\"\"\r\n  a\r\n  b\r\n\"\"\") { id } }", ``, `user(handle:"a\nb"){id}`},
	} {
		t.Run(c.name, func(t *testing.T) {
			op, err := bind(s, c.text, c.variables)
			if err != nil {
				t.Fatal(err)
			}
			if got := sketch(op.Fields); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}

func TestFieldsKnowTheirPlace(t *testing.T) {
	op, err := bind(load(t, schema.Source), "query Q {\n  i: me {\n    a: id b: name } }", "")
	if err != nil {
		t.Fatal(err)
	}
	a := op.Fields[0].Fields[0]
	got := fmt.Sprint(op.Name, " ", op.Mutation, a.Path, a.Parent, " ", a.Name, a.Definition.Type, a.Location.Line, a.Location.Column)
	if want := "Q false [i a]User idID! 3 5"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAheadKeepsWhatAnyVariablesCouldRun(t *testing.T) {
	document, err := load(t, schema.Source).Parse(`query($t: ObjectType = PHOTO, $n: Int!, $s: Boolean = true) {
		me { name @skip(if: $s) age @include(if: $s) work @skip(if: true) @include(if: $s) posts(type: $t, first: $n) { totalCount } } }`)
	if err != nil {
		t.Fatal(err)
	}
	op, err := document.Ahead("")
	if err != nil {
		t.Fatal(err)
	}
	want := `me{name age posts(first:$n/optional=false type:$t/optional=true){totalCount}}`
	if got := sketch(op.Fields); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestOperationsAreChosenByName(t *testing.T) {
	document, err := load(t, schema.Source).Parse(`query A { me { id } } mutation B { createGroup(name: "x") }`)
	if err != nil {
		t.Fatal(err)
	}
	if got := document.Names(); !slices.Equal(got, []string{"A", "B"}) {
		t.Errorf("names are %q", got)
	}
	if op, err := document.Bind("B", nil); err != nil || !op.Mutation {
		t.Errorf("B gave %v, %v", op, err)
	}
	for name, want := range map[string]string{"": "Name one in operationName: A, B", "C": `no operation named "C"`} {
		_, err := document.Ahead(name)
		wantError(t, err, false, want)
	}
}

func wantError(t *testing.T, err error, limit bool, text string) {
	t.Helper()
	e, ok := errors.AsType[*operation.Error](err)
	if !ok || e.Limit != limit || !strings.Contains(e.Error(), text) {
		t.Errorf("got %#v\nwant an error with Limit %t that says %q", err, limit, text)
	}
}

func TestWrongOperationsNameTheCause(t *testing.T) {
	s := load(t, schema.Source)
	const place = `mutation($p: PlaceInput!) { addLocation(on: "x", place: $p, audience: {level: LOW, groups: []}) { id } }`
	const feed = `query($n: Int, $t: ObjectType) { feed(first: $n, type: $t) { totalCount } }`
	for _, c := range []struct{ text, variables, want string }{
		{``, ``, "no operation"},
		{"{ me \xff }", ``, "not valid UTF-8"},
		{"{\n me {", ``, "line 2, column 6: Syntax error"},
		{"{ me { id 'x' } }", ``, "line 1, column 11: Syntax error"},
		{"{ é: me", ``, "column 3: Syntax error: Unexpected character U+00E9 'é'"},
		{"{ user(handle: \"é\")\u00a0{ id } }", ``, "column 20: Syntax error: Unexpected character U+00A0"},
		{"{\r\n  me { nam } }", ``, `line 2, column 8: Cannot query field "nam" on type "User". Did you mean "name"?`},
		{`{ me { ...F } }`, ``, `Unknown fragment "F"`},
		{`{ me { ...F } } fragment F on User { ...G } fragment G on User { ...F }`, ``, `Cannot spread fragment "F" within itself`},
		{`{ me { ...F } } fragment F on User { id } fragment F on User { name }`, ``, `only one fragment named "F"`},
		{`{ me { a: id a: name } }`, ``, `column 14: Two fields named "a"`},
		{`{ me { a: id } me @skip(if: true) { ... { a: name } } }`, ``, `Two fields named "a"`},
		{`{ feed(first: 1) { totalCount } feed(first: 2) { totalCount } }`, ``, `Two fields named "feed"`},
		{`{ feed { totalCount } feed(first: 2) { totalCount } }`, ``, `Two fields named "feed"`},
		{`{ ... @defer { me { id } } }`, ``, `Unknown directive "@defer"`},
		{`{ __schema { description } }`, ``, `Cannot query field "description"`},
		{`subscription { me { id } }`, ``, "subscription"},
		{`{ feed(first: -1) { totalCount } }`, ``, "cannot be negative"},
		{`{ feed(first: 2147483648) { totalCount } }`, ``, "32-bit"},
		{`{ user(handle: {}) { id } }`, ``, "expected String"},
		{feed, `[]`, "not a JSON object"},
		{feed, `{} {}`, "not a JSON object"},
		{feed, `{"n": "5"}`, `column 7: Variable $n: expected a 32-bit Int, found "5"`},
		{feed, `{"n": 1.5}`, "expected a 32-bit Int"},
		{feed, `{"t": "photo"}`, "expected ObjectType"},
		{place, `{}`, "a value of type PlaceInput! is required"},
		{place, `{"p": null}`, "found null"},
		{place, `{"p": {"town": "x"}}`, `PlaceInput has no field "town"`},
		{place, `{"p": {"at": "yesterday"}}`, `field "at": expected a Time such as`},
		{place, `{"p": {"latitude": 1e999}}`, "expected Float"},
	} {
		t.Run(c.want, func(t *testing.T) {
			_, err := bind(s, c.text, c.variables)
			wantError(t, err, false, c.want)
		})
	}
}

func TestReportsAreShort(t *testing.T) {
	text := `{ feed(type: "` + strings.Repeat("x", 100_000) + `") { ` + strings.Repeat("nope ", 1000) + `} }`
	_, err := load(t, schema.Source).Parse(text)
	if err == nil || len(err.Error()) > 4000 {
		t.Errorf("the report is %.5000v", err)
	}
}

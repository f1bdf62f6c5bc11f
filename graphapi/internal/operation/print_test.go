package operation_test

import (
	"context"
	"encoding/json"
	"errors"
	"reflect"
	"strings"
	"testing"

	graphql "github.com/graph-gophers/graphql-go"
	"pgregory.net/rapid"

	"github.com/lamplight/lamplight/graphapi/internal/operation"
)

// The executor serves this schema with resolvers that answer with their
// arguments, so an answer shows exactly what ran.
const echoSchema = `
	enum Tone { LOW HIGH }
	input Box { text: String, ratio: Float, tones: [Tone!] }
	type Query {
		a(l: [String!]): [String!]
		b: String!
		count(n: Int = 7): Int!
		box(in: Box): String!
		self: Query!
	}`

type echo struct{}

type box struct {
	Ratio *float64  `json:"ratio,omitempty"`
	Text  *string   `json:"text,omitempty"`
	Tones *[]string `json:"tones,omitempty"`
}

func (*echo) A(args struct{ L *[]string }) *[]string { return args.L }
func (*echo) B() string                              { return "ran" }
func (*echo) Count(args struct{ N int32 }) int32     { return args.N }
func (e *echo) Self() *echo                          { return e }
func (*echo) Box(args struct{ In *box }) string {
	text, _ := json.Marshal(args.In)
	return string(text)
}

// foresee computes from the tree alone what the echo resolvers should answer.
func foresee(fields []*operation.Field) map[string]any {
	answer := map[string]any{}
	for _, f := range fields {
		switch f.Name {
		case "__typename":
			answer[f.Key] = "Query"
		case "a":
			answer[f.Key] = f.Arguments["l"].Native()
		case "b":
			answer[f.Key] = "ran"
		case "count":
			answer[f.Key] = float64(f.Arguments["n"].Int())
		case "self":
			answer[f.Key] = foresee(f.Fields)
		case "box":
			var in *box
			text, _ := json.Marshal(f.Arguments["in"].Native())
			_ = json.Unmarshal(text, &in)
			answer[f.Key] = new(echo).Box(struct{ In *box }{in})
		}
	}
	return answer
}

type rig struct {
	analysis *operation.Schema
	executor *graphql.Schema
}

func newRig(t testing.TB) rig {
	t.Helper()
	return rig{load(t, echoSchema), graphql.MustParseSchema(echoSchema, &echo{})}
}

// roundTrip checks that both libraries read the printed operation as the tree
// that it was printed from, and returns the executor's answer.
func (r rig) roundTrip(t rapid.TB, op *operation.Operation) string {
	t.Helper()
	text, variables := op.Print()
	if strings.ContainsAny(text, "\"#\\.") {
		t.Fatalf("printed a string, comment or fragment: %s", text)
	}
	encoded, _ := json.Marshal(variables)
	again, err := bind(r.analysis, text, string(encoded))
	if err != nil || sketch(again.Fields) != sketch(op.Fields) {
		t.Fatalf("%s with %s does not read back as %s: %v", text, encoded, sketch(op.Fields), err)
	}
	response := r.executor.Exec(context.Background(), text, "", variables)
	if len(response.Errors) > 0 {
		t.Fatalf("%s: %v", text, response.Errors)
	}
	if strings.Contains(text, "__schema") || strings.Contains(text, "__type(") {
		return string(response.Data)
	}
	var got map[string]any
	if err := json.Unmarshal(response.Data, &got); err != nil || !reflect.DeepEqual(got, foresee(op.Fields)) {
		t.Fatalf("%s answered %s, want %v", text, response.Data, foresee(op.Fields))
	}
	return string(response.Data)
}

// In each case the executor, given the client's text, would do other than what
// the validator saw. The first check proves that, so that a case cannot go
// stale unnoticed.
func TestParserDifferences(t *testing.T) {
	r := newRig(t)
	for _, c := range []struct{ name, text, variables, unguarded, want, refusal string }{
		{name: "adjacent strings hide a field in a comment", text: "{ a(l:[\"x\"\"y\"]) #\"\"\"]) b\n}",
			unguarded: `"b":"ran"`, want: `{"a":["x","y"]}`},
		{name: "null in skip", text: `query($s: Boolean = true) { b @skip(if: $s) }`, variables: `{"s": null}`,
			unguarded: `"b":"ran"`, refusal: "found null"},
		{name: "a string in include", text: `query($s: Boolean!) { b @include(if: $s) }`, variables: `{"s": "false"}`,
			unguarded: `"b":"ran"`, refusal: "expected Boolean"},
		{name: "an omitted variable gives the default", text: `query($n: Int) { count(n: $n) }`,
			unguarded: "got null for non-null", want: `{"count":7}`},
	} {
		t.Run(c.name, func(t *testing.T) {
			var variables map[string]any
			_ = json.Unmarshal([]byte(c.variables), &variables)
			unguarded, _ := json.Marshal(r.executor.Exec(t.Context(), c.text, "", variables))
			if !strings.Contains(string(unguarded), c.unguarded) {
				t.Errorf("the client's text gives %s, without %s", unguarded, c.unguarded)
			}
			op, err := bind(r.analysis, c.text, c.variables)
			if c.refusal != "" {
				wantError(t, err, false, c.refusal)
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if got := r.roundTrip(t, op); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

// The executor mishandles fragments only where a type condition can fail, so
// it is given no fragment, and the schema no type that would need one.
func TestFragmentsNeverReachTheExecutor(t *testing.T) {
	r := newRig(t)
	op, err := bind(r.analysis, `{ ... on Query { ... { b } } }`, "")
	if err != nil {
		t.Fatal(err)
	}
	if got := r.roundTrip(t, op); got != `{"b":"ran"}` {
		t.Errorf("got %s", got)
	}
	for _, abstract := range []string{"union U = Query", "interface U { b: String }"} {
		if _, err := operation.NewSchema(echoSchema + abstract); err == nil || !strings.Contains(err.Error(), "U is an interface or a union") {
			t.Errorf("%s gave %v", abstract, err)
		}
	}
}

func drawText(t *rapid.T) string {
	awkward := rapid.SampledFrom([]string{`"`, `"""`, `\`, `\u{41}`, "#", "\n", "\r", "\x00", "\u2028", "😀", "]) b", "$v0", " "})
	text, _ := json.Marshal(strings.Join(rapid.SliceOfN(rapid.OneOf(awkward, rapid.String()), 0, 4).Draw(t, "text"), ""))
	return string(text) // A JSON string is a GraphQL string too.
}

// drawSelection writes a valid selection. Fields with arguments take the
// aliases in keys, one for each way of calling, so that repeats can merge.
func drawSelection(t *rapid.T, depth int, keys map[string]string) string {
	call := func(field string) string {
		if keys[field] == "" {
			keys[field] = "k" + strings.Repeat("x", len(keys))
		}
		return keys[field] + ": " + field
	}
	var b strings.Builder
	for range rapid.IntRange(1, 3).Draw(t, "width") {
		directive := rapid.SampledFrom([]string{"", "", "", " @skip(if: $on)", " @include(if: $on)", " @skip(if: false)"}).Draw(t, "directive")
		switch choice := rapid.IntRange(0, 6).Draw(t, "choice"); {
		case choice == 0:
			b.WriteString(call("a(l: ["+drawText(t)+" $text])") + directive)
		case choice == 1:
			b.WriteString(call("box(in: {text: "+drawText(t)+", tones: HIGH, ratio: $ratio})") + directive)
		case choice == 2:
			b.WriteString(call(rapid.SampledFrom([]string{"count", "count(n: $n)", "count(n: -3)", "a(l: null)", "box"}).Draw(t, "call")) + directive)
		case choice == 3 || depth == 0:
			b.WriteString(rapid.SampledFrom([]string{"b", "__typename", "...Uses"}).Draw(t, "plain") + directive)
		default:
			b.WriteString(rapid.SampledFrom([]string{"self", "other: self", "...", "... on Query"}).Draw(t, "nest") + directive)
			b.WriteString(drawSelection(t, depth-1, keys))
		}
		b.WriteString(" #\"\"\"\n")
	}
	return "{" + b.String() + "}"
}

func paths(fields []*operation.Field, into map[string]bool) map[string]bool {
	for _, f := range fields {
		into[strings.Join(f.Path, ".")] = true
		paths(f.Fields, into)
	}
	return into
}

func TestWhatIsAnalysedIsWhatRuns(t *testing.T) {
	r := newRig(t)
	rapid.Check(t, func(t *rapid.T) {
		text := `query($on: Boolean!, $text: String!, $n: Int, $ratio: Float = 0.5) { ...Uses ... ` + drawSelection(t, 3, map[string]string{}) +
			`} fragment Uses on Query { u: a(l: [$text]) @skip(if: $on) v: count(n: $n) w: box(in: {ratio: $ratio}) }`
		variables := `{"text": ` + drawText(t) + `, "on": ` + rapid.SampledFrom([]string{"true", "false"}).Draw(t, "on") +
			rapid.SampledFrom([]string{``, `, "n": null`, `, "n": 2, "ratio": 3`, `, "ratio": null`, `, "ratio": -1e-300`}).Draw(t, "rest") + "}"
		document, err := r.analysis.Parse(text)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		op, err := document.Bind("", json.RawMessage(variables))
		if err != nil {
			t.Fatal(err)
		}
		r.roundTrip(t, op)

		ahead, err := document.Ahead("")
		if err != nil {
			t.Fatal(err)
		}
		foreseen := paths(ahead.Fields, map[string]bool{})
		for path := range paths(op.Fields, map[string]bool{}) {
			if !foreseen[path] {
				t.Fatalf("%s runs, and was not seen ahead", path)
			}
		}
	})
}

func FuzzRoundTrip(f *testing.F) {
	f.Add("{ a(l:[\"x\"\"y\"]) #\"\"\"]) b\n}", "")
	f.Add(`query($s: Boolean = true, $n: Int) { self { b @skip(if: $s) } c: count(n: $n) }`, `{"n": 3}`)
	f.Add(`query($in: Box) { ...F box(in: $in) } fragment F on Query { ... { a(l: """ \""" """) } }`, `{"in": {"tones": "LOW", "ratio": 1e3}}`)
	f.Add(`{ __type(name: "Box") { inputFields(includeDeprecated: null) { name } } __schema { types { kind } } }`, "null")
	r := newRig(f)
	f.Fuzz(func(t *testing.T, text, variables string) {
		op, err := bind(r.analysis, text, variables)
		if err == nil {
			r.roundTrip(t, op)
		} else if e, ok := errors.AsType[*operation.Error](err); !ok || len(e.Problems) == 0 {
			t.Fatalf("not an error for the client: %#v", err)
		}
	})
}

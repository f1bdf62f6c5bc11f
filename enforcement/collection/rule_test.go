package collection_test

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// alices is Alice, writing in Sue's album. She can read one collection of Bob's.
var alices = collection.Scope{
	Author: alice, Owner: sue, Name: "Album", Lookup: lookup,
	Collection: func(owner objects.UserID, name string) bool {
		return name == "Été 2024" && (owner == bob || owner == 0)
	},
}

func bind(text string) (collection.Rule, error) {
	rule, err := collection.Parse(text)
	if err != nil {
		return rule, err
	}
	return rule.Bind(alices)
}

const everyKind = `album@$me($p) :- [HIDE group@alice("Family", $f), friend@$f($me)], "Été 2024"@$f($p), [PRESERVE like@alice("` + postID + `", bob)]`

// printed gives the printed form of good rules.
var printed = map[string]string{
	everyKind: everyKind,
	"[AT Alice]\nalbum@sue($p) :- post@bob($p)":                                       `album@sue($p) :- post@bob($p)`,
	"\uFEFF# mine\r\nALBUM @ Sue ( $p )\t:-\u00a0% why\r Photo@\"BOB\"($p) . // done": `ALBUM@Sue($p) :- Photo@"BOB"($p)`,
	`album@sue($p):-[hide post@bob($p)],[Hide video@bob($p)]`:                         `album@sue($p) :- [HIDE post@bob($p), video@bob($p)]`,
	`"album"@sue(bob) :- album@sue($é), comment@bob($é, $a.b-c)`:                      `album@sue(bob) :- album@sue($é), comment@bob($é, $a.b-c)`,
}

func TestGoodRules(t *testing.T) {
	t.Parallel()
	for text, want := range printed {
		if rule, err := bind(text); err != nil || rule.String() != want {
			t.Errorf("%q gives %v, %v; want %s", text, rule, err, want)
		}
	}
}

var faults = []struct{ text, want string }{
	{``, `line 1, column 1: expected the name of a relation, as in photo@alice($p), but found the end of the rule`},
	{`album($p)`, `line 1, column 6: expected "@" and a person after "album", but found "("`},
	{"album@sue($p)\n\n", `line 1, column 14: expected ":-" after the head, but found the end of the rule`},
	{"album@sue($p) :-\r\n  photo@bob($p", `line 2, column 15: expected "," or ")", but found the end of the rule`},
	{`album@sue($p) :- photo@bob($p) photo@bob($p)`, `line 1, column 32: expected "," or the end of the rule, but found "photo"`},
	{`album@sue($p) :- photo@bob($p,)`, `line 1, column 31: expected a variable or a name, but found ")"`},
	{`album@sue($p) :- photo@bob $p`, `line 1, column 28: expected "(", but found $p`},
	{"album@sue($p) :- photo@bob($p).\nalbum", `line 2, column 1: there is more after the end of the rule; add one rule at a time`},
	{`album@sue($p) :- [SHOW photo@bob($p)]`, `line 1, column 19: expected HIDE or PRESERVE, but found "SHOW"`},
	{`album@sue($p) :- [HIDE photo@bob($p)`, `line 1, column 37: expected "," or "]", but found the end of the rule`},
	{`album@sue($ p)`, `line 1, column 11: a variable needs a name right after the $, as in $p`},
	{`"Été@sue($p)`, `line 1, column 1: this quote is not closed`},
	{`"Été\t"`, `line 1, column 5: a backslash in quotes is written \\, and a quote \"`},
	{`album@""`, `line 1, column 7: there is nothing between these quotes`},
	{`“album”`, `line 1, column 1: a name is quoted with straight double quotes, as in "Summer 2024"`},
	{`album@sue($p) <- photo@bob($p)`, `line 1, column 15: '<' has no meaning in a rule`},
	{"é\n\"\xff\"", `line 2, column 2: this is not text in UTF-8`},
	{"# \x00", `line 1, column 3: this is not text in UTF-8`},

	{`other@sue($p) :- photo@bob($p)`, `line 1, column 1: the head must name this collection, Album`},
	{`album@bob($p) :- photo@bob($p)`, `line 1, column 7: the head must name this collection's owner, and that is not bob`},
	{`album@sue($p, $q) :- photo@bob($p)`, `line 1, column 15: a collection has one column, of posts or of people, so write album@sue($p); a post already knows whose it is`},
	{`album@sue() :- photo@bob($p)`, `line 1, column 1: album takes 1 argument, not 0`},
	{`[at sue] album@sue($p) :- photo@bob($p)`, `line 1, column 5: a rule is its author's, and you are not sue; put your own handle after "at", or leave this part out`},
	{`[at zed] album@sue($p) :- photo@bob($p)`, `line 1, column 5: a rule is its author's, and you are not zed; put your own handle after "at", or leave this part out`},
	{`[at $p] album@sue($p) :- photo@bob($p)`, `line 1, column 5: expected your handle, but found $p`},
	{`[at`, `line 1, column 4: expected your handle, but found the end of the rule`},
	{`[at alice album@sue($p)`, `line 1, column 11: expected "]", but found "album"`},
	{`[HIDE album@sue($p)]`, `line 1, column 2: expected "at" and your handle, as in [at alice], but found "HIDE"`},
	{`album@sue($q) :- photo@bob($p)`, `line 1, column 11: $q is in the head, but nothing in the body gives it a value`},
	{`album@sue($p) :- photo@zed($p)`, `line 1, column 24: there is no member called zed`},
	{`album@sue($p) :- tag@bob($p)`, `line 1, column 18: tag takes 2 arguments (a post and a person), not 1`},
	{`album@sue($p) :- photo@bob()`, `line 1, column 18: photo takes 1 argument (a post), not 0`},
	{`album@sue($p) :- photo@$f($p), friend@bob($f)`, `line 1, column 24: an earlier atom must say who $f is, as friend@alice($f) would`},
	{`album@sue($p) :- photo@bob($p), friend@$p($f)`, `line 1, column 40: $p is a person here, but a post earlier in the rule`},
	{`album@$p($p) :- photo@bob($p)`, `line 1, column 27: $p is a post here, but a person earlier in the rule`},
	{`album@sue($f) :- tag@bob(bob, $f)`, `line 1, column 26: a post belongs here: a variable such as $p, or an id in quotes`},
	{`album@sue($f) :- tag@bob("12", $f)`, `line 1, column 26: there is no post "12"`},
	{`album@sue($f) :- group@bob("Family", $f)`, `line 1, column 24: you can use only your own groups, so put your own handle here`},
	{`album@$me($f) :- group@$me("Family", $f)`, `line 1, column 24: you can use only your own groups, so put your own handle here`},
	{`album@sue($f) :- group@alice($g, $f)`, `line 1, column 30: a group must be named, as in "Family"`},
	{`album@sue($f) :- group@alice(Work, $f)`, `line 1, column 30: you have no group called Work`},
	{`album@sue($p) :- album@bob($p)`, `line 1, column 18: album@bob is not a collection that you can read, or one of the relations friend, post, photo, video, tag, like, comment and group`},
}

func TestFaults(t *testing.T) {
	t.Parallel()
	for _, c := range faults {
		_, err := bind(c.text)
		if fault, isFault := errors.AsType[*collection.Error](err); !isFault || fault.TooLarge || err.Error() != c.want {
			t.Errorf("%q:\n got %v\nwant %s", c.text, err, c.want)
		}
	}
}

func TestTheLimitsOfARule(t *testing.T) {
	t.Parallel()
	const first = "album@sue($p) :- post@bob($p)"
	for _, c := range []struct {
		most, more string
		at         collection.Position
	}{
		{first + strings.Repeat(",\npost@bob($p)", limits.RuleAtoms-1), ",\npost@bob($p)", collection.Position{Line: limits.RuleAtoms + 1, Column: 1}},
		{first + "#" + strings.Repeat("é", limits.RuleLength-len(first)-1), "é", collection.Position{Line: 1, Column: limits.RuleLength + 1}},
	} {
		if _, err := bind(c.most); err != nil {
			t.Errorf("at the limit: %v", err)
		}
		_, err := bind(c.most + c.more)
		if fault, isFault := errors.AsType[*collection.Error](err); !isFault || !fault.TooLarge || fault.Position != c.at {
			t.Errorf("past the limit: %v, want it at %v", err, c.at)
		}
	}
}

func TestMentions(t *testing.T) {
	t.Parallel()
	rule, err := collection.Parse(everyKind + `, best@"sue"("` + postID + `"), best@bob(` + postID + `)`)
	want := collection.Mentions{
		Handles: []string{"alice", "bob", "sue", postID}, Posts: []string{postID}, Groups: []string{"Family"}, Collections: []string{"Été 2024", "best"},
	}
	if got := rule.Mentions(); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestAStoredRuleHoldsKeysAndTakesTheNamesOfToday(t *testing.T) {
	t.Parallel()
	const version1 = `{"version":1,"atoms":[{"relation":"album","terms":[{"variable":"me"},{"variable":"p"}]},` +
		`{"relation":"group","mark":"HIDE","terms":[{"user":1},{"user":1,"key":-64},{"variable":"f"}]},` +
		`{"relation":"friend","mark":"HIDE","terms":[{"variable":"f"},{"variable":"me"}]},` +
		`{"relation":"Été 2024","terms":[{"variable":"f"},{"variable":"p"}]},` +
		`{"relation":"like","mark":"PRESERVE","terms":[{"user":1},{"user":1,"key":1,"id":"` + postID + `"},{"user":2}]}]}`
	if rule, err := bind(everyKind); err != nil || string(rule.Encode()) != version1 {
		t.Errorf("stored as %s, %v", rule.Encode(), err)
	}
	rule, err := collection.DecodeRule([]byte(version1))
	if err != nil {
		t.Fatal(err)
	}
	family := collection.Group(alice, labels.Group(63))
	if got := rule.Values(); !reflect.DeepEqual(got, []collection.Value{person(alice), family, post(alice, 1), person(bob)}) || family.Group() != labels.Group(63) {
		t.Errorf("its values are %v", got)
	}
	names := map[collection.Value]string{person(alice): "ally", person(bob): "bob", family: `The "Kin"`}
	want := strings.NewReplacer("alice", "ally", `"Family"`, `"The \"Kin\""`).Replace(everyKind)
	if got := rule.Named(func(v collection.Value) string { return names[v] }).String(); got != want {
		t.Errorf("printed as %s", got)
	}
	for _, damaged := range []string{version1[:40], `{"version":1}`, `{"version":1,"atoms":[{},{}]}`,
		strings.Replace(version1, `"version":1`, `"version":2`, 1), strings.Replace(version1, "HIDE", "SHOW", 1)} {
		if _, err := collection.DecodeRule([]byte(damaged)); err == nil {
			t.Errorf("%s passed for a rule", damaged)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range printed {
		f.Add(text)
	}
	for _, c := range faults {
		f.Add(c.text)
	}
	f.Add(`"a\n\\\"b"@hide() :- [HIDE HIDE@1.($_)]`)
	f.Fuzz(func(t *testing.T, text string) {
		rule, err := collection.Parse(text)
		if err != nil {
			if fault, isFault := errors.AsType[*collection.Error](err); !isFault || fault.Line < 1 || fault.Column < 1 || fault.Column > len(text)+1 {
				t.Fatalf("the fault has no place: %v", err)
			}
			return
		}
		if again, err := collection.Parse(rule.String()); len(rule.String()) <= limits.RuleLength && (err != nil || !reflect.DeepEqual(placeless(again), placeless(rule))) {
			t.Fatalf("%v reads back as %v, %v", rule, again, err)
		}
		// Whatever passes the checks can be stored and run.
		if rule, err = rule.Bind(alices); err != nil {
			return
		}
		if rule, err = collection.DecodeRule(rule.Encode()); err != nil {
			t.Fatal(err)
		}
		w, album := photoAlbum(t, 2, 2)
		album.Rules = append(album.Rules, collection.Contribution{Author: alice, Rule: rule})
		w.read(album, alice)
	})
}

func placeless(r collection.Rule) []collection.Atom {
	atoms := append([]collection.Atom{r.Head}, r.Body...)
	for i, a := range atoms {
		atoms[i].At, atoms[i].Peer.At = collection.Position{}, collection.Position{}
		for j := range a.Args {
			a.Args[j].At = collection.Position{}
		}
	}
	return atoms
}

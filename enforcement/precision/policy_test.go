package precision

import (
	"fmt"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
)

const owner, reader, middle = 1, 2, 3

var (
	work, choir = labels.Group(1), labels.Group(2)
	quiz        = uuid.UUID{1}

	toReader, toMiddle, toWork, toChoir = Licensee{User: reader}, Licensee{User: middle}, Licensee{Group: work}, Licensee{Group: choir}
	toQuiz                              = Licensee{App: quiz}

	cafe = Place{
		Country: "Slovensko", City: "Košice", Venue: "Café Luz", Latitude: new(48.72), Longitude: new(21.26),
		At: instant("2026-03-13T10:30:00Z"),
	}
	elsewhere = Condition{City: NameOf("Nitra")}
)

func instant(text string) time.Time {
	t, err := time.Parse(time.RFC3339, text)
	if err != nil {
		panic(err)
	}
	return t
}

func named(l Level) Token     { return Token{Level: l, Named: true} }
func unnamed(l Level) Token   { return Token{Level: l} }
func delegable(l Level) Token { return Token{Level: l, Named: true, Delegable: true} }

func rule(to Licensee, t Token) *Rule { return &Rule{Licensee: to, Token: t} }

func (r *Rule) when(c Condition) *Rule {
	r.Condition = c
	return r
}

func (r *Rule) passedTo(to Licensee, t Token) *Rule { return &Rule{Licensee: to, Token: t, Source: r} }

// passed returns a rule that the reader has from someone who holds source.
func passed(source, t Token) *Rule { return rule(toMiddle, source).passedTo(toReader, t) }

func TestDecide(t *testing.T) {
	colleague := Viewer{User: reader, Groups: labels.Friends | work}
	app := Viewer{User: reader, Groups: colleague.Groups, App: quiz}
	type rules = []*Rule
	for name, c := range map[string]struct {
		viewer Viewer
		rules  rules
		token  Token
		reason Reason
	}{
		"the owner":              {Viewer{User: owner}, rules{rule(Licensee{User: owner}, Token{})}, delegable(Exact), Own},
		"others' rules":          {colleague, rules{rule(toMiddle, named(Exact)), rule(toChoir, named(Exact)), rule(toQuiz, named(Country))}, named(City), ByDefault},
		"a group below default":  {colleague, rules{rule(toWork, named(Country))}, named(Country), ByGroupRule},
		"a group with no match":  {colleague, rules{rule(toWork, named(Exact)).when(elsewhere)}, Token{}, NoMatch},
		"the best of the groups": {colleague, rules{rule(toWork, named(Country)), rule(Licensee{Group: labels.Friends}, named(Venue))}, named(Venue), ByGroupRule},
		"a person before groups": {colleague, rules{rule(toWork, named(Exact)), rule(toReader, named(Country))}, named(Country), ByPersonalRule},
		"a person with no match": {colleague, rules{rule(toWork, named(Exact)), rule(toReader, named(Exact)).when(elsewhere)}, Token{}, NoMatch},
		"a person at NONE":       {colleague, rules{rule(toReader, delegable(None))}, Token{}, ByPersonalRule},
		"a name beats a level":   {colleague, rules{rule(toReader, unnamed(Exact)), rule(toReader, named(Country))}, named(Country), ByPersonalRule},
		"NONE names nobody":      {colleague, rules{rule(toReader, named(None)), rule(toReader, unnamed(City))}, unnamed(City), ByPersonalRule},
		"an unknown level":       {colleague, rules{rule(toReader, named(Exact+1))}, Token{}, ByPersonalRule},
		"two licensees":          {colleague, rules{rule(Licensee{User: reader, Group: work}, named(Exact))}, named(City), ByDefault},

		"delegation over default":  {colleague, rules{passed(delegable(Exact), named(Venue))}, named(Venue), ByDelegatedRule},
		"delegation over a group":  {colleague, rules{rule(toWork, Token{}), passed(delegable(Exact), unnamed(Venue))}, unnamed(Venue), ByDelegatedRule},
		"delegation never lowers":  {colleague, rules{passed(delegable(Exact), named(Country)), passed(delegable(Exact), unnamed(Exact))}, named(City), ByDefault},
		"delegation keeps a level": {colleague, rules{rule(toWork, unnamed(Exact)), passed(delegable(Country), named(Country))}, unnamed(Exact), ByGroupRule},
		"delegation adds a name":   {colleague, rules{rule(toWork, unnamed(City)), passed(delegable(City), named(City))}, named(City), ByDelegatedRule},
		"the finest delegation":    {colleague, rules{rule(toWork, Token{}), passed(delegable(City), named(City)), passed(delegable(Exact), unnamed(Exact))}, unnamed(Exact), ByDelegatedRule},
		"delegation under a rule":  {colleague, rules{rule(toReader, named(Country)), passed(delegable(Exact), named(Exact))}, named(Country), ByPersonalRule},
		"delegation is capped":     {colleague, rules{passed(delegable(Venue), named(Exact))}, named(Venue), ByDelegatedRule},
		"delegation without right": {colleague, rules{passed(named(Exact), named(Exact))}, named(City), ByDefault},
		"delegation to a group":    {colleague, rules{rule(toMiddle, delegable(Exact)).passedTo(toWork, named(Exact))}, named(City), ByDefault},
		"a source with no match":   {colleague, rules{rule(toMiddle, delegable(Exact)).when(elsewhere).passedTo(toReader, named(Exact))}, named(City), ByDefault},

		"an app with no rules":  {app, rules{rule(toWork, delegable(Venue))}, named(Venue), ByGroupRule},
		"an app is lowered":     {app, rules{rule(toQuiz, named(Country))}, named(Country), ByAppRule},
		"an app is not raised":  {app, rules{rule(toQuiz, named(Exact))}, named(City), ByDefault},
		"an app loses the name": {app, rules{rule(toQuiz, unnamed(Exact))}, unnamed(City), ByAppRule},
		"an app with no match":  {app, rules{rule(toQuiz, named(Exact)).when(elsewhere)}, Token{}, NoMatchForApp},
		"an app at NONE":        {app, rules{rule(toQuiz, named(None))}, Token{}, ByAppRule},
		"the owner's own app":   {Viewer{User: owner, App: quiz}, rules{rule(toQuiz, named(Country))}, named(Country), ByAppRule},
	} {
		got := Policy{Owner: owner, Default: City, Rules: c.rules}.Decide(c.viewer, cafe)
		if got.Token != c.token || got.Reason != c.reason {
			t.Errorf("%s: got %+v (%v), want %+v (%v)", name, got.Token, got.Reason, c.token, c.reason)
		}
	}
	if got := (Policy{}).Decide(Viewer{}, cafe); got.Token != (Token{}) {
		t.Errorf("the zero policy gives %+v", got)
	}
}

func TestCoarsen(t *testing.T) {
	for token, want := range map[Token]Place{
		named(None):      {},
		named(Exact + 1): {},
		named(Country):   {Country: cafe.Country, At: cafe.At},
		named(City):      {Country: cafe.Country, City: cafe.City, At: cafe.At},
		named(Venue):     {Country: cafe.Country, City: cafe.City, Venue: cafe.Venue, At: cafe.At},
		named(Exact):     cafe,
		unnamed(Country): {Country: cafe.Country, At: instant("2026-03-13T00:00:00Z")},
	} {
		if got := token.Coarsen(cafe); got != want {
			t.Errorf("%+v gives %+v, want %+v", token, got, want)
		}
	}
}

func TestPassable(t *testing.T) {
	viaGroup, viaFriend, personal := rule(toWork, delegable(City)), passed(delegable(City), delegable(City)), rule(toReader, delegable(City))
	p := Policy{Owner: owner, Rules: []*Rule{viaGroup, rule(toWork, named(Exact)), rule(toChoir, delegable(Exact)), viaFriend}}
	want := func(v Viewer, rules ...*Rule) {
		t.Helper()
		if got := p.Passable(v); fmt.Sprint(got) != fmt.Sprint(rules) {
			t.Errorf("got %v, want %v", got, rules)
		}
	}
	want(Viewer{User: reader, Groups: work}, viaGroup, viaFriend)
	want(Viewer{User: reader, Groups: work, App: quiz})
	p.Rules = append(p.Rules, personal)
	want(Viewer{User: reader, Groups: work}, personal)
}

func TestGain(t *testing.T) {
	type rules = []*Rule
	for name, c := range map[string]struct {
		rules rules
		want  Level
	}{
		"no rules":                 {nil, None},
		"the default takes over":   {rules{rule(toWork, named(Country))}, Venue},
		"it gave as much":          {rules{rule(toWork, named(Venue))}, None},
		"it gave more, sometimes":  {rules{rule(toWork, named(Exact)).when(elsewhere)}, Venue},
		"it gave more, unnamed":    {rules{rule(toWork, unnamed(Exact))}, Venue},
		"another group remains":    {rules{rule(toWork, named(Country)), rule(toChoir, named(City)).when(elsewhere)}, None},
		"a name hid a finer rule":  {rules{rule(toWork, named(Country)), rule(toChoir, unnamed(Exact))}, Exact},
		"a personal rule prevails": {rules{rule(toWork, named(Country)), rule(toReader, named(Country))}, None},
	} {
		p := Policy{Owner: owner, Default: Venue, Rules: c.rules}
		if got := p.Gain(Viewer{User: reader, Groups: work | choir}, choir); got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestLevelsParse(t *testing.T) {
	for level := range Exact + 1 {
		if got, err := ParseLevel(level.String()); got != level || err != nil {
			t.Errorf("%v gives %v, %v", level, got, err)
		}
	}
	for _, name := range []string{"", "STREET", "2", (Exact + 1).String()} {
		if got, err := ParseLevel(name); got != None || err == nil {
			t.Errorf("%q gives %v, %v", name, got, err)
		}
	}
}

func BenchmarkDecide(b *testing.B) {
	hours := Condition{Days: DaysOf(time.Monday, time.Friday), From: 9 * 60, Until: 17 * 60, Zone: zone(b, "Europe/Bratislava")}
	for _, count := range []int{0, 2, 200} {
		p := Policy{Owner: owner, Default: Initial}
		for i := range count {
			p.Rules = append(p.Rules, rule(toWork, named(City+Level(i%2))).when([]Condition{hours, elsewhere}[i%2]))
		}
		b.Run(fmt.Sprint(count, " rules"), func(b *testing.B) {
			for b.Loop() {
				p.Decide(Viewer{User: reader, Groups: work}, cafe)
			}
		})
	}
}

package precision

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// dice draw from few values, so that conditions often hold.
type dice struct {
	*rand.Rand
	zones []*time.Location
}

// forSeeds checks a property. It fails unless enough of the cases say that they put it to the test.
func forSeeds(t *testing.T, property func(d dice) (tested bool)) {
	const seeds, enough = 10_000, 300
	zones, tested := []*time.Location{time.UTC, zone(t, "America/New_York")}, 0
	for seed := range uint64(seeds) {
		if property(dice{rand.New(rand.NewPCG(seed, 0)), zones}) {
			tested++
		}
		if t.Failed() {
			t.Fatalf("with the seed %d", seed)
		}
	}
	if tested < enough {
		t.Errorf("only %d cases put it to the test", tested)
	}
}

func pick[T any](d dice, among ...T) T { return among[d.IntN(len(among))] }

func (d dice) place() Place {
	return Place{
		Country: pick(d, "a", "B"), City: pick(d, "Á", "b"), Venue: pick(d, "a", "b", ""), Latitude: new(d.Float64()), Longitude: new(d.Float64()),
		At: instant("2026-03-05T00:00:00Z").Add(time.Duration(d.IntN(7*24*60)) * time.Minute),
	}
}

func (d dice) rule(to Licensee) *Rule {
	name := func() Name { return NameOf(pick(d, "a", "b", "", "", "", "", "", "", "", "")) }
	r := rule(to, Token{Level: Level(d.IntN(5)), Named: d.IntN(3) > 0, Delegable: d.IntN(8) > 0})
	r.Condition = Condition{Zone: pick(d, d.zones...), Country: name(), City: name(), Venue: name()}
	if d.IntN(5) == 0 {
		r.Condition.Days = Days(d.IntN(128))
	}
	if d.IntN(5) == 0 {
		r.Condition.From, r.Condition.Until = Clock(d.IntN(24*60)), Clock(d.IntN(24*60))
	}
	return r
}

// delegation returns a rule at the end of a chain. Its links may ask for anything, as
// they can once a source has been changed.
func (d dice) delegation(to Licensee) *Rule {
	var source *Rule
	for i := range objects.UserID(1 + d.IntN(3)) {
		link := d.rule(Licensee{User: middle + i})
		link.Source, source = source, link
	}
	r := d.rule(to)
	r.Source = source
	return r
}

func (d dice) policy(licensees ...Licensee) Policy {
	p := Policy{Owner: owner, Default: Level(d.IntN(5))}
	for range d.IntN(6) {
		p.Rules = append(p.Rules, d.rule(pick(d, licensees...)))
	}
	return p
}

// alone returns what r's licensee gets where it is the only rule.
func alone(r *Rule, p Place) Token {
	return Policy{Owner: owner, Rules: []*Rule{r}}.Decide(Viewer{User: r.Licensee.User}, p).Token
}

func showsMore(a, b Token) bool { return a.Level > b.Level || a.Named && !b.Named }

func TestADelegatedRuleNeverGivesMoreThanItsSource(t *testing.T) {
	forSeeds(t, func(d dice) bool {
		r, place := d.delegation(toReader), d.place()
		got := alone(r, place)
		for source := r.Source; source != nil; source = source.Source {
			if held := alone(source, place); showsMore(got, held) || got.Level > None && !held.Delegable {
				t.Errorf("it gives %+v, and a source gives %+v", got, held)
			}
		}
		return got.Level > None
	})
}

// Whatever a delegate asks for, what their friend gets follows from what they saw themselves.
func TestADelegateLearnsNothingByDelegating(t *testing.T) {
	forSeeds(t, func(d dice) bool {
		r, a, b := d.delegation(toReader), d.place(), d.place()
		held := alone(r.Source, a)
		seen := held.Coarsen(a)
		if b.Country, b.At = a.Country, a.At; !held.Named {
			b.At = a.At.Truncate(24 * time.Hour).Add(time.Duration(d.IntN(24)) * time.Hour)
		}
		if held.Level >= City {
			b.City = a.City
		}
		if held.Level >= Venue {
			b.Venue = a.Venue
		}
		if held.Level == None || held.Level == Exact || alone(r.Source, b).Coarsen(b) != seen {
			return false
		}
		if ofA, ofB := alone(r, a).Coarsen(a), alone(r, b).Coarsen(b); ofA != ofB {
			t.Errorf("two places that look alike to the delegate give %+v and %+v", ofA, ofB)
		}
		return true
	})
}

func TestADelegatedRuleOnlyRaises(t *testing.T) {
	forSeeds(t, func(d dice) bool {
		p, place, v := d.policy(toWork), d.place(), Viewer{User: reader, Groups: work}
		own := p.Decide(v, place)
		last := own
		for range 3 {
			p.Rules = append(p.Rules, d.delegation(toReader))
			now := p.Decide(v, place)
			if showsMore(own.Token, now.Token) || now.Level < last.Level {
				t.Errorf("%+v became %+v, and then %+v", own, last, now)
			}
			last = now
		}
		return last.Reason == ByDelegatedRule
	})
}

func TestTheOrderOfRulesChangesNoToken(t *testing.T) {
	forSeeds(t, func(d dice) bool {
		p, place := d.policy(toReader, toWork, toWork, toChoir, toQuiz), d.place()
		p.Rules = append(p.Rules, d.delegation(toReader), d.delegation(toReader))
		v := Viewer{User: reader, Groups: work | choir, App: pick(d, quiz, uuid.Nil)}
		before := p.Decide(v, place)
		slices.Reverse(p.Rules)
		if after := p.Decide(v, place); after.Token != before.Token {
			t.Errorf("%+v became %+v", before, after)
		}
		return before.Rule != nil
	})
}

func TestAnAppNeverGetsMoreThanItsUser(t *testing.T) {
	forSeeds(t, func(d dice) bool {
		p, place := d.policy(toReader, toWork, toQuiz), d.place()
		user, app := p.Decide(Viewer{User: reader, Groups: work}, place), p.Decide(Viewer{User: reader, Groups: work, App: quiz}, place)
		if showsMore(app.Token, user.Token) || app.Delegable {
			t.Errorf("the app gets %+v, and its user %+v", app, user)
		}
		return app.Reason == ByAppRule
	})
}

func TestGainMissesNothing(t *testing.T) {
	forSeeds(t, func(d dice) bool {
		p, place := d.policy(Licensee{Group: labels.Friends}, toWork, toChoir), d.place()
		v, groups := Viewer{User: reader, Groups: labels.Groups(d.IntN(8))}, labels.Groups(d.IntN(8))
		before, after := p.Decide(v, place), p.Decide(Viewer{User: reader, Groups: groups}, place)
		if gain := p.Gain(v, groups); showsMore(after.Token, before.Token) && gain < after.Level {
			t.Errorf("%+v became %+v, but the gain is %v", before, after, gain)
		}
		return showsMore(after.Token, before.Token)
	})
}

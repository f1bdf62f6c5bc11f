package osn_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/osn"
)

func (m *member) triesRules(c osn.Collection, rules ...string) error {
	return errorOf(m.s.AddCollectionRules(m.s.ctx, m.v, c.ID, rules...))
}

func (m *member) writesRule(c osn.Collection, rule string) uuid.UUID {
	m.s.t.Helper()
	id, err := first(m.s.AddCollectionRules(m.s.ctx, m.v, c.ID, rule))
	m.s.ok(err)
	return id
}

func describeRules(rules []osn.CollectionRule) (lines []string) {
	for _, r := range rules {
		by := "someone"
		if r.Author != nil {
			by = r.Author.Handle
		}
		if r.Stopped {
			by += ", stopped"
		}
		if r.Collection == nil {
			by += ", elsewhere"
		}
		lines = append(lines, by+": "+r.Text)
	}
	return lines
}

func (m *member) rulesOf(c osn.Collection) []string {
	m.s.t.Helper()
	return describeRules(read(m, func(snap *osn.Snapshot) ([]osn.CollectionRule, error) {
		return first(snap.CollectionRules(m.s.ctx, []osn.Collection{c}))
	}))
}

func (m *member) ownCollectionRules() []string {
	m.s.t.Helper()
	return describeRules(read(m, func(snap *osn.Snapshot) ([]osn.CollectionRule, error) { return snap.MyCollectionRules(m.s.ctx) }))
}

func TestAFaultyRuleGetsItsPlaceAndNothingIsStored(t *testing.T) {
	s := newSite(t)
	sue, bob := s.member("sue"), s.member("bob")
	sue.befriends(bob)
	bob.makesGroup("Bobs")
	album, comment := sue.startsCollection("album", allFriends), sue.comments(sue.posts("Hello", allFriends), "Hi")

	for rule, want := range map[string]string{
		"album@sue($p) :-\n  photo@bob($p":                                            "2:15 ",
		"album@sue($p) :- photo@nobody($p)":                                           "1:24 no member",
		"[at bob] album@sue($p) :- photo@bob($p)":                                     "1:5 you are not bob",
		"[at sue] album@sue($photo, $peer) :- friend@sue($peer), photo@$peer($photo)": "1:28 write album@sue($photo)",
		"album@sue($p) :- friend@sue($f), [HIDE album@$f($p)]":                        "1:46 one particular",
		"album@sue($p) :- fotos@bob($p)":                                              "1:18 not a collection",
		"album@sue($p) :- tag@bob($p)":                                                "1:18 takes 2",
		"album@sue($q) :- photo@bob($p)":                                              "1:11 $q",
		"album@bob($p) :- photo@bob($p)":                                              "1:7 owner",
		"other@sue($p) :- photo@bob($p)":                                              "1:1 must name",
		`album@sue($p) :- group@sue("Bobs", $f), post@$f($p)`:                         "1:28 no group",
		`album@sue($p) :- group@bob("Bobs", $f), post@$f($p)`:                         "1:24 your own",
		"album@sue($f) :- friend@bob($f)":                                             "1:11 holds posts",
		"album@sue($p) :- \"a\x00b\"@bob($p)":                                         "1:",
		"album@sue($p) :- photo@\"b\xffb\"($p)":                                       "1:",
		`album@sue($p) :- post@sue($p), post@sue("` + comment.ID.String() + `")`:      "1:41 no post",
	} {
		err := sue.triesRules(album, `album@sue($p) :- post@sue($p)`, rule)
		place, cause, _ := strings.Cut(want, " ")
		s.fails(osn.BadInput, err, "line ", cause)
		if fault, ok := errors.AsType[*osn.RuleError](err); !ok || !strings.HasPrefix(fmt.Sprintf("%d:%d", fault.Line, fault.Column), place) {
			t.Errorf("%q gives %#v, want a fault at %s", rule, err, place)
		}
	}
	s.fails(osn.Limit, sue.triesRules(album, "album@sue($p) :- "+strings.Repeat("post@sue($p), ", 1000)+"post@sue($p)"))
	s.fails(osn.Denied, bob.triesRules(album, `album@sue($p) :- post@bob($p)`), "WRITE")
	s.fails(osn.NotFound, s.member("stranger").triesRules(album, `nonsense`))
	same(s, s.number(`SELECT count(*) FROM collection_rules`), 0)
}

func TestARuleCannotTellTheHiddenFromTheMissing(t *testing.T) {
	s := newSite(t)
	sue, bob := s.member("sue"), s.member("bob")
	sue.befriends(bob)
	album, post := sue.startsCollection("album", allFriends), bob.posts("Private", onlyMe)
	rules := []string{
		`album@sue($p) :- secret@bob($p)`, `album@sue($p) :- friend@sue($f), secret@$f($p)`, `album@sue($p) :- photo@eve($p)`,
		fmt.Sprintf(`album@sue(%q) :- post@bob(%[1]q)`, post.ID),
	}
	answers := func() (errs []error) {
		for _, rule := range rules {
			errs = append(errs, sue.triesRules(album, rule))
			s.fails(osn.BadInput, errs[len(errs)-1])
		}
		return errs
	}
	secret := bob.startsCollection("secret", onlyMe)
	s.member("eve").blocks(sue)
	hidden := answers()

	s.ok(s.DeleteCollection(s.ctx, bob.v, secret.ID))
	s.ok(s.Delete(s.ctx, bob.v, post.ID))
	s.exec(`DELETE FROM user_handles WHERE handle = 'eve'`)
	same(s, hidden, answers())

	bob.startsCollection("SECRET", allFriends)
	s.ok(sue.triesRules(album, rules[:2]...))
}

func TestRulesAreShownWithOnlyWhatTheReaderMayKnow(t *testing.T) {
	s := newSite(t)
	sue, bob, don, eve := s.member("sue"), s.member("Bob"), s.member("don"), s.member("eve")
	sue.befriends(bob, don)
	sue.blocks(eve)
	bob.makesGroup("Rivals")
	bob.startsCollection("Own picks", onlyMe)
	album := sue.startsCollection("album", onlyMe)
	s.ok(sue.setsGroupsRight(album, osn.FriendsGroup, osn.WriteRight))

	const written = "# Mine\nALBUM@SUE($p) :- [HIDE group@bob(\"rivals\", $f)],\n  tag@$f($p, eve), \"own PICKS\"@bob($p)."
	id := bob.writesRule(album, written)
	same(s, bob.writesRule(album, strings.ReplaceAll(written, "ALBUM", " album")), id)
	s.ok(s.RenameGroup(s.ctx, bob.v, "Rivals", "Peers"))
	same(s, bob.rulesOf(album), []string{`Bob: album@sue($p) :- [HIDE group@Bob("Peers", $f)], tag@$f($p, eve), "Own picks"@Bob($p)`})
	same(s, sue.rulesOf(album), []string{`Bob: album@sue($p) :- [HIDE group@Bob("?", $f)], tag@$f($p, "?"), "?"@Bob($p)`})
	same(s, don.rulesOf(album), nil)
	s.fails(osn.NotFound, s.DeleteCollectionRule(s.ctx, don.v, id))

	dons := don.writesRule(album, `album@sue($p) :- album@sue($p), photo@don($p)`)
	don.blocks(sue)
	s.ok(errorOf(s.ChangeCollection(s.ctx, sue.v, album.ID, osn.CollectionChange{Name: new("Without Don")})))
	same(s, sue.rulesOf(album)[1], `someone, stopped: "Without Don"@sue($p) :- "Without Don"@sue($p), photo@"?"($p)`)
	same(s, don.ownCollectionRules(), []string{`don, stopped, elsewhere: "?"@"?"($p) :- "?"@"?"($p), photo@don($p)`})
	s.ok(s.DeleteCollectionRule(s.ctx, don.v, dons))
	s.ok(s.DeleteCollectionRule(s.ctx, sue.v, id))
	s.fails(osn.NotFound, s.DeleteCollectionRule(s.ctx, sue.v, id))
	same(s, sue.rulesOf(album), nil)
}

func TestARenamedCollectionKeepsItsRules(t *testing.T) {
	s := newSite(t)
	sue, bob := s.member("sue"), s.member("bob")
	sue.befriends(bob)
	bob.startsCollection("people", allFriends)
	people := sue.startsCollection("people", allFriends, `people@sue($f) :- friend@sue($f)`)
	album := sue.startsCollection("album", allFriends, `album@$o($p) :- people@$o($f), people@bob($f), photo@$f($p)`)
	copied := bob.startsCollection("copy", onlyMe, `copy@bob($f) :- people@sue($f)`)

	s.fails(osn.BadInput, errorOf(s.ChangeCollection(s.ctx, sue.v, people.ID, osn.CollectionChange{Name: new("Album")})), "already have")
	s.ok(errorOf(s.ChangeCollection(s.ctx, sue.v, people.ID, osn.CollectionChange{Name: new("allFriends")})))
	same(s, sue.rulesOf(album), []string{`sue: album@$o($p) :- allFriends@$o($f), people@bob($f), photo@$f($p)`})
	same(s, bob.ownCollectionRules(), []string{`bob: copy@bob($f) :- allFriends@sue($f)`})
	same(s, bob.peopleIn(copied), "bob")
	bob.writesRule(copied, `[at BOB] copy@bob($f) :- allfriends@sue($f)`)
	same(s, len(bob.ownCollectionRules()), 1)

	s.ok(errorOf(s.ChangeCollection(s.ctx, sue.v, people.ID, osn.CollectionChange{Name: new("Secret"), Audience: &onlyMe})))
	same(s, bob.ownCollectionRules(), []string{`bob: copy@bob($f) :- "?"@sue($f)`})
}

func TestANewCollectionWithAnOldNameInheritsNothing(t *testing.T) {
	s := newSite(t)
	sue, bob := s.member("sue"), s.member("bob")
	sue.befriends(bob)
	theirs := sue.startsCollection("theirs", everyone)
	s.ok(sue.setsRight(theirs, bob, osn.WriteRight))
	// Not even the same form, sent again, brings a deleted collection back.
	startPals := func() osn.Collection {
		c, err := s.CreateCollection(s.ctx, bob.v.Once("form"), osn.NewCollection{Name: "pals", Audience: onlyMe, Rules: []string{`pals@bob($f) :- friend@bob($f)`}})
		s.ok(err)
		return c
	}
	pals := startPals()
	same(s, startPals().ID, pals.ID)
	bob.writesRule(theirs, `theirs@sue($f) :- [HIDE pals@bob($f)]`)
	own := bob.startsCollection("own", everyone, `own@$me($f) :- [HIDE pals@$me($f)]`)
	found := func() []string { return []string{sue.peopleIn(theirs), sue.peopleIn(own)} }
	same(s, found(), []string{"sue", "sue"})

	s.ok(s.DeleteCollection(s.ctx, bob.v, pals.ID))
	same(s, bob.peopleIn(startPals()), "sue")
	same(s, found(), []string{"", ""})
	same(s, bob.rulesOf(theirs), []string{`bob: theirs@sue($f) :- [HIDE "?"@bob($f)]`})
	s.fails(osn.BadInput, bob.triesRules(theirs, `theirs@$o($f) :- pals@$o($f)`), "not a collection")

	frozen, err := s.CreateCollection(s.ctx, bob.v, osn.NewCollection{Name: "frozen", Audience: everyone, Snapshot: true})
	s.ok(err)
	s.fails(osn.BadInput, bob.triesRules(frozen, `frozen@bob($f) :- friend@sue($x), pals@$x($f)`), "PRESERVE")
	s.ok(bob.triesRules(frozen, `frozen@bob($f) :- friend@sue($x), [PRESERVE pals@$x($f)]`))
}

func TestOnlyRunningRulesSettleWhatACollectionHolds(t *testing.T) {
	s := newSite(t)
	sue, bob := s.member("sue"), s.member("bob")
	sue.befriends(bob)
	bob.makesGroup("Club")
	c := sue.startsCollection("c", everyone)
	const posts, people = `c@sue($p) :- post@sue($p)`, `c@sue($f) :- group@bob("Club", $f)`
	holds := func(want osn.Holding) {
		t.Helper()
		same(s, read(sue, func(snap *osn.Snapshot) (osn.List[osn.Collection], error) {
			return first(snap.Collections(s.ctx, []osn.Member{sue.Member}, osn.Page{First: 1}))
		}).Items[0].Holds, want)
	}
	s.ok(sue.setsRight(c, bob, osn.WriteRight))
	bob.writesRule(c, people)
	s.fails(osn.BadInput, sue.triesRules(c, posts), "holds people")
	s.ok(sue.setsRight(c, bob, osn.NoRight))
	holds(osn.HoldsNothingYet)
	own := sue.writesRule(c, posts)

	// The right returns, and rules of both kinds run.
	s.ok(sue.setsGroupsRight(c, osn.FriendsGroup, osn.WriteRight))
	holds(osn.HoldsPosts)
	s.ok(s.DeleteCollectionRule(s.ctx, sue.v, sue.writesRule(c, `c@sue($f) :- friend@sue($f)`)))
	s.ok(s.DeleteCollectionRule(s.ctx, sue.v, own))
	holds(osn.HoldsPeople)
	s.ok(s.RemoveFriend(s.ctx, sue.v, bob.ID))
	holds(osn.HoldsNothingYet)
	sue.befriends(bob)
	holds(osn.HoldsPeople)
	s.ok(s.DeleteGroup(s.ctx, bob.v, "Club"))
	holds(osn.HoldsNothingYet)
}

func TestRulesSettleWhatACollectionHolds(t *testing.T) {
	s := newSite(t)
	sue := s.member("sue")
	post := sue.posts("Hello", onlyMe)
	sue.startsCollection("empty", onlyMe)
	sue.startsCollection("people", onlyMe, `people@sue($f) :- friend@sue($f)`)
	c := sue.startsCollection("c", onlyMe)
	for rule, want := range map[string]osn.Holding{
		`c@sue($x) :- like@sue($x, $y)`:                    osn.HoldsPosts,
		`c@sue($y) :- like@sue($x, $y)`:                    osn.HoldsPeople,
		`c@sue($x) :- empty@sue($x)`:                       osn.HoldsNothingYet,
		`c@sue($x) :- empty@sue($x), photo@sue($x)`:        osn.HoldsPosts,
		`c@sue($x) :- empty@sue($x), photo@$x($p)`:         osn.HoldsPeople,
		`c@sue($x) :- people@sue($x)`:                      osn.HoldsPeople,
		`c@$o($o) :- photo@sue($p)`:                        osn.HoldsPeople,
		`c@sue(sue) :- photo@sue($p)`:                      osn.HoldsPeople,
		fmt.Sprintf(`c@sue(%q) :- photo@sue($p)`, post.ID): osn.HoldsPosts,
	} {
		id := sue.writesRule(c, rule)
		if got := read(sue, func(snap *osn.Snapshot) (osn.Collection, error) { return snap.Collection(s.ctx, c.ID) }).Holds; got != want {
			t.Errorf("%s gives the holding %d, want %d", rule, got, want)
		}
		s.ok(s.DeleteCollectionRule(s.ctx, sue.v, id))
	}
}

func TestContributorsCannotUseUpTheOwnersRoom(t *testing.T) {
	s := newSite(t)
	sue, bob, don := s.member("sue"), s.member("bob"), s.member("don")
	sue.befriends(bob, don)
	album := sue.startsCollection("album", allFriends)
	s.ok(sue.setsGroupsRight(album, osn.FriendsGroup, osn.WriteRight))
	rule := func(n int) string { return fmt.Sprintf(`album@sue($p%d) :- post@sue($p%[1]d)`, n) }
	copyRule := func(times int, author string) {
		s.exec(fmt.Sprintf(`
			INSERT INTO collection_rules (owner, collection, id, author, groups, holds, text)
			SELECT owner, collection, gen_random_uuid(), %s, groups, holds, text
			FROM (SELECT * FROM collection_rules ORDER BY created_at LIMIT 1) r, generate_series(1, %d) n`, author, times))
	}

	bob.writesRule(album, rule(0))
	copyRule(limits.RulesInCollection-2, "author")
	s.fails(osn.Limit, bob.triesRules(album, rule(1), rule(2)), "in one collection")
	copyRule(limits.Contributors-1, "-n")
	s.ok(bob.triesRules(album, rule(2), rule(0)))
	s.fails(osn.Limit, don.triesRules(album, rule(0)), "besides its owner")
	s.ok(sue.triesRules(album, rule(0)))

	own := bob.startsCollection("own", onlyMe)
	copyRule(limits.RulesInAnyCollection-limits.RulesInCollection-1, "author")
	bob.writesRule(own, `own@bob($p) :- post@bob($p)`)
	s.fails(osn.Limit, bob.triesRules(own, `own@bob($p) :- photo@bob($p)`), "all collections")

	s.exec(fmt.Sprintf(`UPDATE collections SET writers = ARRAY(SELECT -generate_series(2, %d)) WHERE name = 'album'`, limits.CollectionRights))
	s.ok(sue.setsRight(album, bob, osn.WriteRight))
	s.ok(sue.setsRight(album, bob, osn.GrantRight))
	s.fails(osn.Limit, sue.setsRight(album, don, osn.WriteRight))

	s.exec(fmt.Sprintf(`
		INSERT INTO collections (owner, id, groups, level, snapshot, name, folded)
		SELECT owner, gen_random_uuid(), 0, 1, false, n, n FROM collections, generate_series(3, %d) n WHERE name = 'album'`, limits.Collections))
	sue.startsCollection("last", onlyMe)
	s.fails(osn.Limit, errorOf(s.CreateCollection(s.ctx, sue.v, osn.NewCollection{Name: "more", Audience: onlyMe})))
}

func TestARuleOrARightRacesWithUnfriending(t *testing.T) {
	s := newSite(t)
	sue, bob := s.member("sue"), s.member("bob")
	album, plain := sue.startsCollection("album", everyone), s.ctx
	unfriend := func() error { return s.RemoveFriend(s.ctx, sue.v, bob.ID) }
	add := func() error { return bob.triesRules(album, `album@sue($p) :- post@bob($p)`) }
	give := func() error { return sue.setsRight(album, bob, osn.GrantRight) }
	race := func(first, second func() error) error {
		s.ctx = plain
		sue.befriends(bob)
		s.ok(sue.setsRight(album, bob, osn.WriteRight))
		firstErr, secondErr := s.overlap(first, second)
		s.ok(firstErr)
		testdb.CheckInvariants(t, s.pool)
		return secondErr
	}

	s.fails(osn.Denied, race(unfriend, add))
	same(s, sue.rulesOf(album), nil)
	s.ok(race(add, unfriend))
	same(s, sue.rulesOf(album), []string{`bob, stopped: album@sue($p) :- post@bob($p)`})
	s.fails(osn.Denied, race(unfriend, give))
	s.ok(race(give, unfriend))
	same(s, sue.rightsOn(album), nil)
}

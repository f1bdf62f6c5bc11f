package osn_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func (m *member) startsCollection(name string, to osn.Audience, rules ...string) osn.Collection {
	m.s.t.Helper()
	c, err := m.s.CreateCollection(m.s.ctx, m.v, osn.NewCollection{Name: name, Audience: to, Rules: rules})
	m.s.ok(err)
	return c
}

func (m *member) setsRight(c osn.Collection, to *member, right osn.CollectionRight) error {
	return m.s.SetCollectionRight(m.s.ctx, m.v, c.ID, osn.RightHolder{User: to.ID}, right)
}

func (m *member) setsGroupsRight(c osn.Collection, group string, right osn.CollectionRight) error {
	return m.s.SetCollectionRight(m.s.ctx, m.v, c.ID, osn.RightHolder{Group: group}, right)
}

// standingOn says how a collection looks to the member.
func (m *member) standingOn(c osn.Collection) string {
	found, err := try(m, func(snap *osn.Snapshot) (osn.Collection, error) { return snap.Collection(m.s.ctx, c.ID) })
	if err != nil {
		return string(osn.Describe(err).Code)
	}
	return fmt.Sprint(found.Readable, " ", found.Right)
}

func (m *member) rightsOn(c osn.Collection) (all []string) {
	m.s.t.Helper()
	for _, r := range read(m, func(snap *osn.Snapshot) ([]osn.GivenRight, error) {
		return first(snap.CollectionRights(m.s.ctx, []osn.Collection{c}))
	}) {
		if r.Member != nil {
			r.Group += r.Member.Handle
		}
		all = append(all, fmt.Sprint(r.Group, " ", r.Right))
	}
	return all
}

// collectionNames pages through a list by twos.
func (m *member) collectionNames(list func(*osn.Snapshot, osn.Page) (osn.List[osn.Collection], error)) (names []string) {
	m.s.t.Helper()
	for page := (osn.Page{First: 2, Count: true}); ; {
		got := read(m, func(snap *osn.Snapshot) (osn.List[osn.Collection], error) { return list(snap, page) })
		for _, c := range got.Items {
			names = append(names, c.Name)
		}
		if page.After = got.Cursor; !got.More {
			same(m.s, got.Total, len(names))
			return names
		}
	}
}

func (m *member) collectionsOf(owner *member) []string {
	m.s.t.Helper()
	return m.collectionNames(func(snap *osn.Snapshot, page osn.Page) (osn.List[osn.Collection], error) {
		return first(snap.Collections(m.s.ctx, []osn.Member{owner.Member}, page))
	})
}

func (m *member) contributions() []string {
	m.s.t.Helper()
	return m.collectionNames(func(snap *osn.Snapshot, page osn.Page) (osn.List[osn.Collection], error) {
		return snap.Contributions(m.s.ctx, page)
	})
}

func TestACollectionIsKnownByItsLabelOrARight(t *testing.T) {
	s := newSite(t)
	sue, bob, don, eve := s.member("sue"), s.member("bob"), s.member("don"), s.member("eve")
	sue.befriends(bob, don)
	sue.blocks(eve)
	sue.startsCollection("public", everyone)
	secret := sue.startsCollection("secret", onlyMe)
	inner := sue.startsCollection("close", audience(labels.Medium, osn.FriendsGroup))
	s.ok(sue.setsRight(secret, bob, osn.WriteRight))

	same(s, sue.collectionsOf(sue), []string{"close", "secret", "public"})
	same(s, bob.collectionsOf(sue), []string{"close", "secret", "public"})
	same(s, don.collectionsOf(sue), []string{"close", "public"})
	same(s, s.member("stranger").collectionsOf(sue), []string{"public"})
	same(s, eve.collectionsOf(sue), nil)
	same(s, []string{sue.standingOn(secret), bob.standingOn(secret), don.standingOn(secret)}, []string{"true GRANT", "false WRITE", "NOT_FOUND"})
	same(s, [][]string{sue.contributions(), bob.contributions(), don.contributions()}, [][]string{nil, {"secret"}, nil})
	same(s, read(bob, func(snap *osn.Snapshot) (osn.Collection, error) { return snap.Collection(s.ctx, inner.ID) }).Audience, nil)

	// An app has no rights, and is held to the owner's ceiling.
	app := bob.connects(osn.Grant{Ceiling: new(labels.VeryHigh)})
	same(s, app.collectionsOf(sue), []string{"public"})
	asDon, err := s.ViewAs(s.ctx, sue.v, don.ID)
	s.ok(err)
	looking := &member{sue.Member, asDon, s}
	same(s, looking.collectionsOf(sue), []string{"close", "public"})
	for _, m := range []*member{sue.connects(osn.Grant{}), looking} {
		for _, err := range []error{
			errorOf(s.CreateCollection(s.ctx, m.v, osn.NewCollection{Name: "new", Audience: onlyMe})),
			errorOf(s.AddCollectionRules(s.ctx, m.v, inner.ID, `close@sue($p) :- post@sue($p)`)),
			m.setsRight(inner, bob, osn.WriteRight), s.DeleteCollection(s.ctx, m.v, inner.ID), s.DeleteCollectionRule(s.ctx, m.v, uuid.New()),
			errorOf(try(m, func(snap *osn.Snapshot) ([]osn.CollectionRule, error) { return snap.MyCollectionRules(s.ctx) })),
			errorOf(try(m, func(snap *osn.Snapshot) ([][]osn.CollectionRule, error) { return snap.CollectionRules(s.ctx, nil) })),
			errorOf(try(m, func(snap *osn.Snapshot) ([][]osn.GivenRight, error) { return snap.CollectionRights(s.ctx, nil) })),
		} {
			s.fails(osn.Denied, err)
		}
	}

	s.fails(osn.Denied, s.DeleteCollection(s.ctx, bob.v, secret.ID), "only its owner")
	s.fails(osn.NotFound, s.DeleteCollection(s.ctx, don.v, secret.ID))
	s.ok(errorOf(s.ChangeCollection(s.ctx, sue.v, inner.ID, osn.CollectionChange{Audience: &onlyMe})))
	s.ok(s.DeleteCollection(s.ctx, sue.v, secret.ID))
	same(s, bob.collectionsOf(sue), []string{"public"})
}

func TestACollectionIsMadeWholeOrNotAtAll(t *testing.T) {
	s := newSite(t)
	sue := s.member("sue")
	sue.startsCollection("Straße", onlyMe)
	for cause, asked := range map[string]osn.NewCollection{
		"is empty":           {Name: " "},
		"control character":  {Name: "a\nb"},
		"already have":       {Name: "STRASSE"},
		"meaning of its own": {Name: "Photo"},
		"no group":           {Name: "a", Audience: audience(labels.Low, "Choir")},
		"column 21":          {Name: "a", Audience: onlyMe, Rules: []string{`a@sue($p) :- post@sue($p)`, `a@sue($p) :- photo@ nobody($p)`}},
	} {
		if asked.Audience.Level == labels.Unclassified {
			asked.Audience = onlyMe
		}
		s.fails(osn.BadInput, errorOf(s.CreateCollection(s.ctx, sue.v, asked)), cause)
	}
	same(s, sue.collectionsOf(sue), []string{"Straße"})
	same(s, s.number(`SELECT count(*) FROM collection_rules`), 0)

	sue.v = sue.v.Once("form")
	made := sue.startsCollection("a", allFriends, `a@sue($p) :- post@sue($p)`)
	same(s, sue.startsCollection("a", allFriends, `a@sue($p) :- post@sue($p)`), made)
	same(s, made.Audience, &allFriends)
}

func TestRightsEndWithTheFriendshipOrTheGroup(t *testing.T) {
	for name, open := range map[string]func(testing.TB) *pgxpool.Pool{"on one server": testdb.New, "as on a cluster": testdb.AsCluster} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			pool := open(t)
			s := &site{Service: osn.New(pool), t: t, ctx: t.Context(), pool: pool, cast: map[string]*member{}}
			sue, bob, don, eve := s.member("sue"), s.member("bob"), s.member("don"), s.member("eve")
			sue.befriends(bob, don, eve)
			sue.makesGroup("Family", don)
			album := sue.startsCollection("album", audience(labels.Low, "Family"), `album@sue($p) :- group@sue("Family", $f), post@$f($p)`)
			s.ok(sue.setsRight(album, bob, osn.GrantRight))
			s.ok(sue.setsRight(album, eve, osn.GrantRight))
			s.ok(sue.setsRight(album, eve, osn.WriteRight))
			s.ok(sue.setsGroupsRight(album, "family", osn.GrantRight))
			same(s, sue.rightsOn(album), []string{"Family GRANT", "bob GRANT", "eve WRITE"})
			same(s, don.contributions(), []string{"album"})
			bob.writesRule(album, `album@sue($p) :- post@bob($p)`)

			bob.unfriends(sue)
			sue.befriends(bob)
			eve.blocks(sue)
			s.ok(s.DeleteGroup(s.ctx, sue.v, "Family"))
			sue.makesGroup("Family", don) // which takes the same bit
			same(s, sue.rightsOn(album), nil)
			same(s, []string{bob.standingOn(album), don.standingOn(album), eve.standingOn(album)}, slices.Repeat([]string{"NOT_FOUND"}, 3))
			same(s, sue.rulesOf(album), []string{
				`sue, stopped: album@sue($p) :- group@sue("?", $f), post@$f($p)`, `bob, stopped: album@sue($p) :- post@bob($p)`,
			})

			s.ok(sue.setsRight(album, bob, osn.WriteRight))
			sue.writesRule(album, `album@sue($p) :- group@sue("Family", $f), post@$f($p)`)
			same(s, sue.rulesOf(album)[1:], []string{
				`bob: album@sue($p) :- post@bob($p)`, `sue: album@sue($p) :- group@sue("Family", $f), post@$f($p)`,
			})
			testdb.CheckInvariants(t, pool)
		})
	}
}

func TestGrantReachesOnlyFriendshipsThatItsHolderSees(t *testing.T) {
	s := newSite(t)
	sue, bob, don, shy, stranger := s.member("sue"), s.member("bob"), s.member("don"), s.member("shy"), s.member("stranger")
	sue.befriends(bob, don, shy)
	bob.befriends(don)
	sue.makesGroup("Keepers", bob)
	album := sue.startsCollection("album", allFriends)
	s.ok(sue.setsGroupsRight(album, "Keepers", osn.GrantRight))
	s.ok(sue.setsRight(album, shy, osn.WriteRight))

	s.ok(bob.setsRight(album, don, osn.WriteRight))
	same(s, bob.rightsOn(album), []string{"don WRITE"})
	same(s, don.rightsOn(album), nil)
	for _, right := range []osn.CollectionRight{osn.NoRight, osn.GrantRight} {
		s.fails(osn.Denied, bob.setsRight(album, shy, right))
		same(s, bob.setsRight(album, shy, right), bob.setsRight(album, stranger, right))
		same(s, bob.setsGroupsRight(album, "Keepers", right), bob.setsGroupsRight(album, "Nothing", right))
	}
	s.fails(osn.Denied, bob.setsRight(album, bob, osn.GrantRight), "themselves")
	s.fails(osn.Denied, don.setsRight(album, bob, osn.WriteRight), "GRANT")
	s.fails(osn.NotFound, stranger.setsRight(album, bob, osn.WriteRight))
	s.fails(osn.NotFound, sue.setsRight(album, &member{Member: osn.Member{ID: uuid.New()}}, osn.WriteRight))
	s.fails(osn.BadInput, bob.setsRight(album, sue, osn.NoRight), "owner")
	s.fails(osn.BadInput, sue.setsRight(album, bob, osn.GrantRight+1))
	s.fails(osn.BadInput, sue.setsGroupsRight(album, "", osn.WriteRight), "either")
	s.fails(osn.BadInput, sue.setsGroupsRight(album, "Nothing", osn.WriteRight), "no group")
	same(s, sue.rightsOn(album), []string{"Keepers GRANT", "don WRITE", "shy WRITE"})
}

func TestAChangeOfClearanceTellsWhatItDoesToCollections(t *testing.T) {
	s := newSite(t)
	sue, bob, don := s.member("sue"), s.member("bob"), s.member("don")
	sue.befriends(bob, don)
	sue.makesGroup("Family")
	sue.startsCollection("public", everyone)
	album := sue.startsCollection("album", audience(labels.Low, "Family"), `album@sue($f) :- group@sue("Family", $f)`)
	s.ok(sue.setsRight(album, don, osn.GrantRight))
	join := osn.AccessChange{Matching: &osn.FriendFilter{}, Join: []string{"Family"}}
	effects := func(change osn.AccessChange) [2]osn.CollectionEffect {
		friends := sue.effectOf(change).Friends
		return [2]osn.CollectionEffect{friends[0].Collections, friends[1].Collections}
	}

	seal := sue.effectOf(join).Seal
	s.ok(sue.setsGroupsRight(album, "Family", osn.WriteRight))
	same(s, effects(join)[0].GainsWrite, 1)
	s.ok(sue.setsGroupsRight(album, "Family", osn.GrantRight))
	same(s, effects(join), [2]osn.CollectionEffect{{Opens: 1, GainsGrant: 1, JoinsRules: 1}, {Opens: 1, JoinsRules: 1}})
	same(s, s.ChangeAccess(s.ctx, sue.v, join, seal), osn.ErrEffectChanged)
	s.ok(s.ChangeAccess(s.ctx, sue.v, join, sue.effectOf(join).Seal))
	same(s, bob.standingOn(album), "true GRANT")
	same(s, effects(osn.AccessChange{DeleteGroup: "Family"}), [2]osn.CollectionEffect{{Closes: 1, LosesRight: 1}, {Closes: 1}})
}

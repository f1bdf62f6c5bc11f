package osn_test

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// fridayAt returns a time on the day of the Bouncer paper's Figure 8.
func fridayAt(hour, minute int) time.Time {
	return time.Date(2009, time.March, 13, hour, minute, 0, 0, time.UTC)
}

var atTheCafe = osn.Place{Country: "Italy", City: "Forlì", Venue: "Caffè Roma", Latitude: new(44.2), Longitude: new(12.0), At: fridayAt(15, 30)}

func (m *member) locates(on osn.Object, place osn.Place) osn.Object {
	m.s.t.Helper()
	return m.s.made(m.s.AddLocation(m.s.ctx, m.v, on.ID, place, allFriends))
}

func (m *member) showsLocations(terms osn.RuleTerms) {
	m.s.t.Helper()
	m.s.ok(errorOf(m.s.AddPrecisionRule(m.s.ctx, m.v, terms, uuid.Nil)))
}

func (m *member) whereabouts(filter osn.PlaceFilter, page osn.Page) (osn.List[osn.Sighting], error) {
	return try(m, func(snap *osn.Snapshot) (osn.List[osn.Sighting], error) {
		return snap.Whereabouts(m.s.ctx, filter, page)
	})
}

// sightings pages through whereabouts by twos, and prints each.
func (m *member) sightings(filter osn.PlaceFilter) (all []string) {
	m.s.t.Helper()
	for page, more := (osn.Page{First: 2}), true; more; {
		list, err := m.whereabouts(filter, page)
		m.s.ok(err)
		for _, s := range list.Items {
			who := "someone"
			if s.Who != nil {
				who = s.Who.Handle
			}
			all = append(all, fmt.Sprintf("%s %s: %s", s.Place.At.Format("2006 15:04"), who, s.Place.Describe()))
		}
		more, page.After = list.More, list.Cursor
	}
	return all
}

func TestWhereaboutsGivesThePapersFigure8(t *testing.T) {
	s := newSite(t)
	alice, bob, eve := s.member("alice"), s.member("bob"), s.member("eve")
	alice.befriends(bob, eve)
	bob.showsLocations(osn.RuleTerms{User: alice.ID, Precision: precision.Country, Named: true, Until: "23:00"})
	eve.showsLocations(osn.RuleTerms{User: alice.ID, Precision: precision.Exact, Named: true, From: "06:00", Until: "13:00", Country: "Benton"})
	eve.showsLocations(osn.RuleTerms{User: alice.ID, Precision: precision.City, Named: true, Until: "13:00", Country: "Kreger"})
	bobs, eves := bob.posts("out", allFriends), eve.posts("about", allFriends)
	bob.locates(bobs, osn.Place{Country: "Benton", City: "2", Venue: "201", At: fridayAt(10, 40)})
	eve.locates(eves, osn.Place{Country: "Benton", City: "1", Venue: "105", At: fridayAt(10, 42)})
	eve.locates(eves, osn.Place{Country: "Benton", City: "2", Venue: "201", At: fridayAt(11, 42)})
	eve.locates(eves, osn.Place{Country: "Kreger", City: "2", Venue: "201", At: fridayAt(12, 43)})
	eve.locates(eves, osn.Place{Country: "Benton", City: "2", Venue: "201", At: fridayAt(13, 43)})

	same(s, alice.sightings(osn.PlaceFilter{}), []string{
		"2009 12:43 eve: 2, Kreger", "2009 11:42 eve: 201, 2, Benton", "2009 10:42 eve: 105, 1, Benton", "2009 10:40 bob: Benton",
	})
	// The leak of section 4.4.
	same(s, alice.sightings(osn.PlaceFilter{Venue: "201"}), []string{"2009 11:42 eve: 201, 2, Benton"})
}

func TestWhereaboutsFindsPlacesOfAnyYearAndSpelling(t *testing.T) {
	s := newSite(t)
	ada, bo := s.member("ada"), s.member("bo")
	ada.befriends(bo)
	post := ada.posts("travels", allFriends)
	for _, year := range []int{1, 1900, 1969, 2024} {
		ada.locates(post, osn.Place{City: "Forlì", At: time.Date(year, time.December, 31, 23, 59, 0, 0, time.UTC)})
	}
	ada.locates(post, osn.Place{City: "Varese", At: fridayAt(9, 0)})
	want := []string{"2024 23:59 ada: Forlì", "1969 23:59 ada: Forlì", "1900 23:59 ada: Forlì", "0001 23:59 ada: Forlì"}
	same(s, bo.sightings(osn.PlaceFilter{City: " FORLI "}), want)
	ada.locates(post, osn.Place{City: "Sant’Agata  Feltria", At: fridayAt(8, 0)})
	same(s, len(bo.sightings(osn.PlaceFilter{City: "sant'agata feltria"})), 1)
	s.exec(`UPDATE places SET country_key = NULL, city_key = NULL, venue_key = NULL`) // as before there were keys
	same(s, bo.sightings(osn.PlaceFilter{City: "forli"}), want)
	same(s, bo.sightings(osn.PlaceFilter{Venue: "\u0301"}), nil)

	s.fails(osn.BadInput, errorOf(bo.whereabouts(osn.PlaceFilter{Venue: "a\x00"}, osn.Page{First: 1})))
	s.fails(osn.BadInput, errorOf(bo.whereabouts(osn.PlaceFilter{}, osn.Page{First: -1})))
	feed, err := bo.feed()(osn.Page{First: 1})
	s.ok(err)
	s.fails(osn.BadInput, errorOf(bo.whereabouts(osn.PlaceFilter{}, osn.Page{First: 1, After: feed.Cursor})), "cursor")
}

func TestAPlaceIsAtMostADayAhead(t *testing.T) {
	s := newSite(t)
	ada := s.member("ada")
	post := ada.posts("plans", allFriends)
	ada.locates(post, osn.Place{City: "Forlì", At: time.Now().Add(23 * time.Hour)})
	for _, at := range []time.Time{time.Now().Add(25 * time.Hour), time.Date(9999, time.January, 1, 0, 0, 0, 0, time.UTC)} {
		s.fails(osn.BadInput, errorOf(s.AddLocation(s.ctx, ada.v, post.ID, osn.Place{City: "Forlì", At: at}, allFriends)), "more than a day ahead")
	}
}

func TestNoCursorJoinsAnUnnamedSightingToANamedOne(t *testing.T) {
	s := newSite(t)
	ada, bo, cy := s.member("ada"), s.member("bo"), s.member("cy")
	ada.befriends(bo, cy)
	ada.locates(ada.posts("coffee", allFriends), osn.Place{Venue: "Caffè Roma", At: fridayAt(0, 0)})
	cursors := map[string]bool{}
	for _, terms := range []osn.RuleTerms{{Precision: precision.Venue}, {Precision: precision.Venue, Named: true}} {
		terms.Group = osn.FriendsGroup
		ada.showsLocations(terms)
		for _, reader := range []*member{bo, cy, bo.connects(osn.Grant{})} {
			list, err := reader.whereabouts(osn.PlaceFilter{}, osn.Page{First: 1})
			s.ok(err)
			cursors[list.Cursor] = true
		}
	}
	same(s, len(cursors), 6)
}

func TestAReportHoldsNoCoordinates(t *testing.T) {
	s := newSite(t)
	ada, bo := s.member("ada"), s.member("bo")
	s.ok(s.SetDefaultPrecision(s.ctx, ada.v, precision.Exact))
	cafe := ada.wasAtCafe(fridayNoon)
	spot := ada.locates(ada.posts("Here", everyone), osn.Place{Latitude: new(48.72), Longitude: new(21.26), At: fridayAt(9, 0)})
	ada.befriends(bo)
	same(s, bo.levelOf(cafe), precision.Exact)
	s.ok(s.Report(s.ctx, bo.v, cafe.ID, osn.Complaint{}))
	s.ok(s.Report(s.ctx, bo.v, spot.ID, osn.Complaint{}))
	same(s, s.number(`SELECT count(*) FROM reports WHERE body IN ('Café Luz, Košice, Slovensko', '')`), 2)
}

func TestPrecisionHoldsInReportsAndInWhatOwnersAreTold(t *testing.T) {
	s := newSite(t)
	ada, bo, cy, di := s.member("ada"), s.member("bo"), s.member("cy"), s.member("di")
	ada.befriends(bo, cy, di)
	post := ada.posts("coffee", allFriends)
	reach := func(plan osn.Plan) osn.Reach {
		plan.Audience = allFriends
		return read(ada, func(snap *osn.Snapshot) (osn.Reach, error) { return snap.Reach(s.ctx, plan) })
	}
	same(s, reach(osn.Plan{On: post.ID, Type: labels.Location}).AtMost, false)
	ada.showsLocations(osn.RuleTerms{User: bo.ID, Precision: precision.City, Named: true})
	ada.showsLocations(osn.RuleTerms{User: cy.ID, Precision: precision.Exact})
	ada.showsLocations(osn.RuleTerms{User: di.ID, Precision: precision.None})
	location := ada.locates(post, atTheCafe)

	s.ok(s.Report(s.ctx, bo.v, location.ID, osn.Complaint{}))
	s.fails(osn.NotFound, s.Report(s.ctx, cy.v, location.ID, osn.Complaint{}))
	same(s, s.number(`SELECT count(*) FROM reports WHERE body = 'Forlì, Italy'`), 1)
	same(s, *ada.ownObjects()[0].Place, atTheCafe)

	same(s, reach(osn.Plan{On: post.ID, Type: labels.Location}).AtMost, true)
	same(s, reach(osn.Plan{Of: location.ID}), osn.Reach{Admitted: []osn.Member{bo.Member}, KeptOut: []osn.Member{cy.Member, di.Member}})
	verdicts := read(ada, func(snap *osn.Snapshot) ([]osn.Verdict, error) {
		return snap.Verdicts(s.ctx, location.ID, []osn.Member{bo.Member, cy.Member, di.Member})
	})
	for i, want := range []struct {
		reader *member
		reason enforcement.Reason
		level  precision.Level
	}{{bo, enforcement.Dominates, precision.City}, {cy, enforcement.Unnamed, precision.Exact}, {di, enforcement.NoPrecision, precision.None}} {
		same(s, verdicts[i].Reason, want.reason)
		same(s, verdicts[i].Precision, want.level)
		explained, err := s.Explain(s.ctx, want.reader.v, location.ID)
		s.ok(err)
		last := explained.Steps[len(explained.Steps)-1]
		same(s, last.Check, enforcement.CheckPrecision)
		same(s, last.Reason, want.reason)
	}

	as, err := s.ViewAs(s.ctx, ada.v, bo.ID)
	s.ok(err)
	looking := &member{ada.Member, as, s}
	same(s, looking.mustOpen(location).Describe(), "Forlì, Italy")
	same(s, read(looking, func(snap *osn.Snapshot) (osn.List[osn.Object], error) {
		return first(snap.Threads(s.ctx, []osn.Object{post}, osn.Page{First: 1}))
	}).Items[0].Place.Describe(), "Forlì, Italy")
	s.fails(osn.Denied, errorOf(looking.whereabouts(osn.PlaceFilter{}, osn.Page{})))
	s.fails(osn.Denied, errorOf(try(ada.connects(osn.Grant{}), func(snap *osn.Snapshot) (osn.List[osn.LocationPreview], error) {
		return snap.PreviewLocations(s.ctx, bo.ID, osn.Page{})
	})))
}

func (m *member) mustOpen(location osn.Object) *osn.Place {
	m.s.t.Helper()
	return m.s.made(m.opens(location.ID)).Place
}

func TestAPreviewShowsNoHiddenParent(t *testing.T) {
	s := newSite(t)
	ada, bo, cy := s.member("ada"), s.member("bo"), s.member("cy")
	ada.befriends(bo, cy)
	post := bo.posts("where are you?", allFriends)
	ada.locates(ada.comments(post, "here"), atTheCafe)
	bo.relabels(post, onlyMe)
	list := read(ada, func(snap *osn.Snapshot) (osn.List[osn.LocationPreview], error) {
		return snap.PreviewLocations(s.ctx, cy.ID, osn.Page{First: 1, Count: true})
	})
	preview := list.Items[0]
	same(s, list.Total, 1)
	same(s, *preview.Location.Place, atTheCafe)
	same(s, preview.Location.ParentID, uuid.Nil)
	same(s, preview.Certain, false)
	same(s, preview.Seen.Place.Describe(), "Caffè Roma, Forlì, Italy")
}

// repeat copies a location n times, each a minute later than the last.
func (s *site) repeat(location osn.Object, n int) {
	s.t.Helper()
	s.exec(fmt.Sprintf(`
		WITH model AS (SELECT * FROM objects WHERE public_id = '%s'), made AS (
			INSERT INTO objects (wall, root, parent, owner, author, created_at, public_id, level, type, groups)
			SELECT wall, root, parent, owner, author, created_at, gen_random_uuid(), level, type, groups
			FROM model, generate_series(1, %d) RETURNING id)
		INSERT INTO places (object_id, wall, owner, at, country, city, venue)
		SELECT made.id, l.wall, l.owner, at + row_number() OVER () * interval '1 minute', country, city, venue
		FROM made, model JOIN places l ON l.object_id = model.id`, location.ID, n))
}

// It runs alone, since it weighs the heap.
func TestWhereaboutsTakesNoMoreTripsOrMemoryBehindManyHiddenPlaces(t *testing.T) {
	const many = 10_500 // more than may wait for their parents at once
	pool, trips := testdb.Counted(t)
	s := &site{Service: osn.New(pool), t: t, ctx: t.Context(), pool: pool, cast: map[string]*member{}}
	ada, bo := s.member("ada"), s.member("bo")
	ada.befriends(bo)
	ada.showsLocations(osn.RuleTerms{User: bo.ID, Precision: precision.City, Country: "Italy"})
	post := ada.posts("travels", allFriends)
	s.repeat(ada.locates(post, atTheCafe), 29)
	look := func(page osn.Page, mostTrips, total int) {
		t.Helper()
		var before, after runtime.MemStats
		took := trips.During(func() {
			list := read(bo, func(snap *osn.Snapshot) (osn.List[osn.Sighting], error) {
				runtime.GC()
				runtime.ReadMemStats(&before)
				list, err := snap.Whereabouts(s.ctx, osn.PlaceFilter{}, page)
				runtime.GC()
				runtime.ReadMemStats(&after)
				runtime.KeepAlive(snap)
				return list, err
			})
			same(s, []int{len(list.Items), list.Total}, []int{page.First, total})
		})
		if kept := int64(after.HeapAlloc - before.HeapAlloc); took > mostTrips || kept > 500_000 {
			t.Errorf("%+v took %d round trips, and kept %d bytes", page, took, kept)
		}
	}
	look(osn.Page{First: 5}, 5, 0)

	s.repeat(ada.locates(post, osn.Place{Country: "Peru", At: fridayAt(23, 0)}), 2_000)
	look(osn.Page{First: 5}, 6, 0)
	look(osn.Page{First: 5, Count: true}, 4, 30)

	s.repeat(ada.locates(ada.comments(post, "and back"), osn.Place{Country: "Italy", At: fridayAt(23, 0)}), many-1)
	look(osn.Page{First: 5, Count: true}, 10, 30+many)
}

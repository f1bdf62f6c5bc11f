package backup_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/mediatest"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/loader"
	"github.com/lamplight/lamplight/osn"
)

// The story of a made-up site. Old fixtures were made by tellStory as it was then, so
// it is only added to, and readStory must hold for all of them.

const (
	password = "correct horse"
	// awkward holds what COPY escapes, and the lines of a backup.
	awkward = "Dobrý deň 🌍\t\"a\" \\N\n\\.\nend\ntable users id"

	choirRule = `"Our choir"@Ada($p) :- [HIDE group@Ada("Choir", $f)], post@$f($p)`
	likedRule = `"Our choir"@Ada($p) :- like@Ada($p, bo)`
)

var (
	friends   = osn.Audience{Level: labels.Low, Groups: []string{osn.FriendsGroup}}
	choir     = osn.Audience{Level: labels.High, Groups: []string{"Choir"}}
	firstPage = osn.Page{First: 20}
	harbour   = osn.Place{City: "Porto", Latitude: new(41.14961234567891), Longitude: new(-8.61), At: time.Date(2020, 2, 3, 4, 5, 6, 0, time.UTC)}
)

func scope(name string) []osn.Scope {
	return []osn.Scope{{Name: name, Definition: name + "() :- R()."}}
}

// tellStory gives every table a row.
func tellStory(ctx context.Context, pool *pgxpool.Pool) {
	site := osn.New(pool)
	join := func(m osn.NewMember) (uuid.UUID, osn.Viewer) {
		return must(site.AddMember(ctx, m)).ID, must(site.ActAs(ctx, m.Handle))
	}
	adaID, ada := join(osn.NewMember{Handle: "Ada", Password: password, Admin: true})
	boID, bo := join(osn.NewMember{Handle: "bo"})
	cyID, cy := join(osn.NewMember{Handle: "cy"})
	_, dee := join(osn.NewMember{Handle: "dee"})

	check(site.SetAddress(ctx, "https://social.example.org"))
	must(site.Invite(ctx, ada, "a neighbour"))
	check(site.CreateGroup(ctx, ada, "Choir"))
	check(site.RequestFriend(ctx, ada, boID, &osn.Clearance{Level: labels.High, Types: labels.AllTypes, Groups: []string{osn.FriendsGroup, "Choir"}}))
	must(site.AcceptFriend(ctx, bo, adaID, nil))
	check(site.RequestFriend(ctx, ada, cyID, nil))
	must(site.AcceptFriend(ctx, cy, adaID, nil))
	check(site.RequestFriend(ctx, dee, adaID, nil))
	check(site.Block(ctx, dee, cyID))
	must(site.SetProfileField(ctx, ada, osn.About, new("Alto"), &choir))

	upload := must(site.Upload(ctx, ada, bytes.NewReader(mediatest.PNG(mediatest.Picture(24, 16), 1)), "A red corner"))
	photo := must(site.Post(ctx, ada.Once("form"), osn.Post{Text: awkward, Media: []uuid.UUID{upload.ID}, Audience: choir, Shareable: true}))
	must(site.AddLocation(ctx, ada, photo.ID, harbour, choir))
	must(site.Like(ctx, bo, photo.ID, nil))
	must(site.Comment(ctx, bo, photo.ID, "Lovely", nil))
	must(site.Share(ctx, bo, photo.ID, osn.Post{Text: "Look", Audience: osn.Audience{Level: labels.High, Groups: friends.Groups}}))
	check(site.Report(ctx, bo, photo.ID, osn.Complaint{Reason: "Too red"}))

	grant := osn.Grant{Scopes: scope("a"), Sides: [][]osn.Scope{scope("b"), scope("c")}, Concealed: osn.LinksOf(osn.CommentAuthor, osn.TagPerson)}
	token := must(site.AppToken(ctx, ada, "Quiz", grant))
	app := must(site.Authenticate(ctx, token))
	check(site.Admit(ctx, app, 0b01, []string{"b"}))
	check(site.LogAppRequests(ctx, []osn.LogEntry{{App: app, AppRequest: osn.AppRequest{At: time.Now(), Operation: "{ me { id } }", Scopes: []string{"b"}}}}))
	must(site.Authorize(ctx, bo, osn.CodeRequest{App: app.App(), RedirectURI: "https://quiz.example.org"}, osn.Grant{Scopes: scope("a")}))

	check(site.SetDefaultPrecision(ctx, bo, precision.Country))
	evenings := osn.RuleTerms{User: adaID, Precision: precision.Exact, Named: true, Delegable: true, From: "18:00", TimeZone: "Europe/Lisbon", Venue: "Café Luz"}
	source := must(site.AddPrecisionRule(ctx, bo, evenings, uuid.Nil))
	must(site.AddPrecisionRule(ctx, ada, osn.RuleTerms{User: cyID, Precision: precision.City}, source))

	album := must(site.CreateCollection(ctx, ada, osn.NewCollection{Name: "Our choir", Audience: choir, Rules: []string{choirRule}}))
	check(site.SetCollectionRight(ctx, ada, album.ID, osn.RightHolder{Group: "Choir"}, osn.WriteRight))
	check(site.SetCollectionRight(ctx, ada, album.ID, osn.RightHolder{User: cyID}, osn.GrantRight))
	must(site.AddCollectionRules(ctx, bo, album.ID, likedRule))
	fixed := must(site.CreateCollection(ctx, bo, osn.NewCollection{Name: "then", Audience: friends, Snapshot: true, Rules: []string{
		`then@bo($f) :- friend@bo($f), [PRESERVE photo@$f($p)]`,
	}}))
	must(site.TakeSnapshot(ctx, bo, fixed.ID))

	// The site itself keeps what a later test cannot know.
	stored := sha256.Sum256(must(io.ReadAll(must(site.OpenMedia(ctx, ada, upload.ID)).Content(ctx))))
	must(site.Post(ctx, dee, osn.Post{Text: fmt.Sprintf("%s %x", token, stored), Audience: friends}))

	graph := must(loader.Read(ctx, loader.Options{Edges: loader.File{Name: "edges", Content: strings.NewReader("18 22\n")}}))
	defer graph.Close()
	must(graph.Load(ctx, pool))
}

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func one[T any](items []T) T {
	if len(items) != 1 {
		panic(fmt.Sprintf("got %v, want one item", items))
	}
	return items[0]
}

// readStory finds the story again, but for what expires, and carries it on.
func readStory(t *testing.T, pool *pgxpool.Pool) {
	ctx, site := t.Context(), osn.New(pool)
	as := func(handle string, read func(s *osn.Snapshot, me []osn.Member)) {
		check(site.Read(ctx, must(site.ActAs(ctx, handle)), func(s *osn.Snapshot) error {
			read(s, []osn.Member{must(s.Me(ctx))})
			return nil
		}))
	}
	posts := func(s *osn.Snapshot, of []osn.Member) []osn.Object {
		return one(must(s.Walls(ctx, of, labels.AllTypes, firstPage))).Items
	}
	var (
		photo osn.Object
		notes []string
	)
	same(t, "address", must(site.Address(ctx)), "https://social.example.org")
	as("ada", func(s *osn.Snapshot, me []osn.Member) {
		photo = one(posts(s, me))
		same(t, "found by a word", len(must(s.Search(ctx, "dobry", firstPage)).Items) > 0, true)
		same(t, "text", photo.Text, awkward)
		same(t, "audience", photo.Audience, &choir)
		same(t, "thread", len(one(must(s.Threads(ctx, []osn.Object{photo}, firstPage))).Items), 3)
		place := one(one(must(s.Dependents(ctx, []osn.Object{photo}, labels.Location, firstPage))).Items).Place
		same(t, "place", []float64{*place.Latitude, float64(place.At.Unix())}, []float64{*harbour.Latitude, float64(harbour.At.Unix())})
		rules := must(s.PrecisionRules(ctx))
		same(t, "first precision", []int{int(rules.Default), len(rules.Own)}, []int{int(precision.Venue), 0})
		same(t, "profile", one(must(s.Profiles(ctx, me)))[osn.About].Value, "Alto")
		same(t, "request", one(must(s.FriendRequests(ctx, firstPage)).Items).Handle, "dee")
		same(t, "notified", len(must(s.Notifications(ctx, firstPage)).Items) > 0, true)
		report := one(must(s.Reports(ctx, firstPage)).Items)
		same(t, "report", []string{report.Reason, one(report.Media).Alt}, []string{"Too red", "A red corner"})
		quiz := one(must(s.Connections(ctx)))
		same(t, "wall", quiz.Struck, []bool{false, true})
		same(t, "app's log", one(must(s.AppRequests(ctx, quiz.App.ID))).Operation, "{ me { id } }")
	})
	as("bo", func(s *osn.Snapshot, me []osn.Member) {
		shared := one(posts(s, me))
		same(t, "copy", []string{shared.Text, shared.Note}, []string{awkward, "Look"})
		seen := one(must(s.Whereabouts(ctx, osn.PlaceFilter{City: "PORTO"}, firstPage)).Items)
		same(t, "a friend's place", seen.Place, osn.Place{City: harbour.City, At: harbour.At})
	})
	as("cy", func(s *osn.Snapshot, _ []osn.Member) {
		same(t, "posts seen from outside the choir", len(posts(s, []osn.Member{must(s.MemberByHandle(ctx, "ada"))})), 0)
	})
	as("dee", func(s *osn.Snapshot, me []osn.Member) {
		same(t, "block", one(must(s.Blocked(ctx, firstPage)).Items).Handle, "cy")
		notes = strings.Fields(one(posts(s, me)).Text)
	})
	as("u18", func(s *osn.Snapshot, me []osn.Member) {
		same(t, "loaded friend", one(one(must(s.Friends(ctx, me, firstPage))).Items).Handle, "u22")
	})

	app := must(site.Authenticate(ctx, notes[0]))
	same(t, "scopes", app.Scopes(), scope("a"))
	ada := must(site.Session(ctx, must(site.SignIn(ctx, "ada", password))))
	picture := must(io.ReadAll(must(site.OpenMedia(ctx, ada, one(photo.Media).ID)).Content(ctx)))
	same(t, "picture", fmt.Sprintf("%x", sha256.Sum256(picture)), notes[1])

	// A collection works on all that was stored before there were any.
	liked := fmt.Sprintf(`liked@ada(%q) :- like@ada(%[1]q, $f), group@ada("Choir", $f)`, photo.ID)
	same(t, "a new collection", must(site.CreateCollection(ctx, ada, osn.NewCollection{Name: "liked", Audience: choir, Rules: []string{liked}})).Holds, osn.HoldsPosts)

	// Each of these takes a key from a sequence.
	must(site.AddMember(ctx, osn.NewMember{Handle: "eve"}))
	must(site.Post(ctx, ada, osn.Post{Text: "Back again", Audience: friends}))
	check(site.LogAppRequests(ctx, []osn.LogEntry{{App: app, AppRequest: osn.AppRequest{At: time.Now(), Scopes: []string{"a"}}}}))
}

// readRules finds the part of the story that older fixtures lack.
func readRules(t *testing.T, pool *pgxpool.Pool) {
	ctx, site := t.Context(), osn.New(pool)
	check(site.Read(ctx, must(site.ActAs(ctx, "bo")), func(s *osn.Snapshot) error {
		rules, passed := must(s.PrecisionRules(ctx)), one(must(s.Delegations(ctx, firstPage)).Items)
		rule := one(rules.Own)
		same(t, "default precision", rules.Default, precision.Country)
		same(t, "rule", []string{rule.Licensee.Handle, rule.From, rule.TimeZone, rule.Venue}, []string{"Ada", "18:00", "Europe/Lisbon", "Café Luz"})
		same(t, "delegation", []string{passed.Root.String(), one(passed.Through).Handle, passed.Licensee.Handle}, []string{rule.ID.String(), "Ada", "cy"})
		return nil
	}))
}

// readCollections finds the part of the story that fixtures before schema 13 lack.
func readCollections(t *testing.T, pool *pgxpool.Pool) {
	ctx, site := t.Context(), osn.New(pool)
	check(site.Read(ctx, must(site.ActAs(ctx, "ada")), func(s *osn.Snapshot) error {
		all := one(must(s.Collections(ctx, []osn.Member{must(s.Me(ctx))}, firstPage))).Items
		album := all[len(all)-1:]
		same(t, "collection", album[0].Name, "Our choir")
		same(t, "its audience", album[0].Audience, &choir)
		rules, rights := one(must(s.CollectionRules(ctx, album))), one(must(s.CollectionRights(ctx, album)))
		same(t, "its rules", []string{rules[0].Text, rules[1].Text, rules[1].Author.Handle}, []string{choirRule, likedRule, "bo"})
		same(t, "its rights", fmt.Sprintln(rights[0].Group, rights[0].Right, rights[1].Member.Handle, rights[1].Right), "Choir WRITE cy GRANT\n")
		return nil
	}))
}

// readSnapshot finds the part of the story that fixtures before schema 14 lack.
func readSnapshot(t *testing.T, pool *pgxpool.Pool) {
	ctx, site := t.Context(), osn.New(pool)
	check(site.Read(ctx, must(site.ActAs(ctx, "bo")), func(s *osn.Snapshot) error {
		fixed := one(must(s.Collections(ctx, []osn.Member{must(s.Me(ctx))}, firstPage))).Items
		same(t, "snapshot", one(one(must(s.CollectionPeople(ctx, fixed, firstPage))).Items).Handle, "Ada")
		return nil
	}))
}

// readConcealment checks the links that a grant conceals. Older formats conceal none.
func readConcealment(t *testing.T, pool *pgxpool.Pool, stored bool) {
	ctx, site, want := t.Context(), osn.New(pool), ""
	if stored {
		want = "comment-author, tag-person"
	}
	check(site.Read(ctx, must(site.ActAs(ctx, "ada")), func(s *osn.Snapshot) error {
		same(t, "concealed links", one(must(s.Connections(ctx))).Grant.Concealed.String(), want)
		return nil
	}))
}

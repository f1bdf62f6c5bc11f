package demo_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/demo"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/osn"
)

func TestMain(m *testing.M) { testdb.Main(m) }

// What the cast's roles promise a visitor is what they find.
func TestEachRoleIsTrue(t *testing.T) {
	ctx := t.Context()
	site, err := osn.New(testdb.New(t)).Demo(ctx, func(s *osn.Service) error { return demo.Fill(ctx, s) })
	if err != nil {
		t.Fatal(err)
	}
	for handle, want := range map[string][]string{
		"walt":   {"FRIEND_POST", "copy", "PHOTO"},
		"javier": {"FRIEND_POST", "copy", "PHOTO"},
		"lina":   {"FRIEND_POST", "copy", "PHOTO"},
		"dima":   {"PHOTO"},
		"bob":    {"copy"},
		"mina":   nil,
		"aliah":  nil,
	} {
		v, err := site.ActAs(ctx, handle)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		err = site.Read(ctx, v, func(snap *osn.Snapshot) error {
			found, err := snap.Search(ctx, "graduation", osn.Page{First: 10})
			for _, o := range found.Items {
				got = append(got, map[bool]string{true: "copy", false: o.Type.String()}[o.IsCopy])
			}
			return err
		})
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s finds %v, %v; want %v", handle, got, err, want)
		}
	}
	if _, err := site.SignIn(ctx, "mina", demo.Password); err != nil {
		t.Error(err)
	}
	wantFigure8(t, site)
	wantAlicesPlaces(t, site)
	wantSuesAlbum(t, site)
	wantMoodTracker(t, site)
}

// wantMoodTracker checks the example in docs/concealment.md.
func wantMoodTracker(t *testing.T, site *osn.Service) {
	ctx := t.Context()
	walt, err := site.ActAs(ctx, "walt")
	if err != nil {
		t.Fatal(err)
	}
	var log []osn.AppRequest
	err = site.Read(ctx, walt, func(snap *osn.Snapshot) error {
		connected, err := snap.Connections(ctx)
		if len(connected) == 1 {
			log, err = snap.AppRequests(ctx, connected[0].App.ID)
		}
		return err
	})
	refusals := map[bool]osn.Code{}
	for _, request := range log {
		refusals[strings.Contains(request.Operation, "MoodsByFriend")] = request.Refusal
	}
	if want := map[bool]osn.Code{false: "", true: osn.Concealed}; err != nil || !maps.Equal(refusals, want) {
		t.Errorf("the app's log is %+v, %v; want Moods answered and MoodsByFriend refused", log, err)
	}
}

// wantAlicesPlaces checks that the README's reader has something to choose about.
func wantAlicesPlaces(t *testing.T, site *osn.Service) {
	ctx := t.Context()
	for handle, want := range map[string]precision.Level{"bob": precision.Exact, "sue": precision.Venue, "javier": precision.City, "mina": precision.Country} {
		v, err := site.ActAs(ctx, handle)
		if err != nil {
			t.Fatal(err)
		}
		var got []precision.Level
		err = site.Read(ctx, v, func(snap *osn.Snapshot) error {
			found, err := snap.Whereabouts(ctx, osn.PlaceFilter{}, osn.Page{First: 100})
			for _, s := range found.Items {
				if s.Who != nil && s.Who.Handle == "alice" {
					got = append(got, s.Precision)
				}
			}
			return err
		})
		if err != nil || !slices.Equal(got, []precision.Level{want, want}) {
			t.Errorf("%s sees Alice's places as %v, %v; want two as %v", handle, got, err, want)
		}
	}
}

// wantSuesAlbum checks the table in docs/collections.md.
func wantSuesAlbum(t *testing.T, site *osn.Service) {
	ctx := t.Context()
	for handle, want := range map[string]int{"sue": 6, "alice": 6, "bob": 5, "javier": 2} {
		v, err := site.ActAs(ctx, handle)
		if err != nil {
			t.Fatal(err)
		}
		var items []osn.Items[osn.Object]
		err = site.Read(ctx, v, func(snap *osn.Snapshot) error {
			sue, err := snap.MemberByHandle(ctx, "sue")
			if err != nil {
				return err
			}
			hers, err := snap.Collections(ctx, []osn.Member{sue}, osn.Page{First: 10})
			if err == nil {
				album := slices.DeleteFunc(hers[0].Items, func(c osn.Collection) bool { return c.Name != "album" })
				items, err = snap.CollectionItems(ctx, album, osn.Page{Count: true})
			}
			return err
		})
		if err != nil || len(items) != 1 || items[0].Total != want {
			t.Errorf("%s sees %+v, %v; want %d photos", handle, items, err, want)
		}
	}
}

// wantFigure8 checks the table in docs/locations.md.
func wantFigure8(t *testing.T, site *osn.Service) {
	ctx := t.Context()
	alice, err := site.ActAs(ctx, "alice")
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	err = site.Read(ctx, alice, func(snap *osn.Snapshot) error {
		found, err := snap.Whereabouts(ctx, osn.PlaceFilter{}, osn.Page{First: 100})
		for _, s := range found.Items {
			if s.Who.Handle != "javier" {
				got = append(got, fmt.Sprint(s.Who.Name, s.Place.At.UTC().Format(" Mon 15:04 "), s.Precision, " ", cmp.Or(s.Place.Venue, s.Place.City, s.Place.Country)))
			}
		}
		return err
	})
	slices.Sort(got)
	want := []string{
		"Bob Fri 10:40 COUNTRY Italy", "Bob Fri 10:41 COUNTRY Italy", "Bob Fri 11:41 COUNTRY Italy",
		"Eve Fri 10:42 EXACT Café Luna", "Eve Fri 11:42 EXACT The library", "Eve Fri 11:44 EXACT The funicular",
		"Eve Fri 12:43 CITY Bellinzona", "Eve Fri 12:43 CITY Lugano",
	}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("Alice sees %q, %v; want %q", got, err, want)
	}
}

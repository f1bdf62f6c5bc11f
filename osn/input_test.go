package osn_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func TestEveryTextIsVettedAndKeptWhole(t *testing.T) {
	s := newSite(t)
	ines, omar := s.member("ines"), s.member("omar")
	ines.befriends(omar)
	post := ines.posts("Hello", allFriends)
	reread := func(o osn.Object, err error) (string, error) {
		if err != nil {
			return "", err
		}
		if o, err = omar.opens(o.ID); o.IsCopy {
			return o.Note, err
		}
		return o.Text, err
	}
	for name, write := range map[string]func(string) (string, error){
		"post": func(text string) (string, error) {
			return reread(s.Post(s.ctx, ines.v, osn.Post{Text: text, Audience: allFriends}))
		},
		"note": func(text string) (string, error) {
			return reread(s.Share(s.ctx, ines.v, post.ID, osn.Post{Text: text, Audience: allFriends}))
		},
		"wall post": func(text string) (string, error) {
			return reread(s.WriteOnWall(s.ctx, ines.v, omar.ID, osn.WallPost{Text: text}))
		},
		"comment": func(text string) (string, error) { return reread(s.Comment(s.ctx, ines.v, post.ID, text, nil)) },
		"edit":    func(text string) (string, error) { return reread(post, s.EditText(s.ctx, ines.v, post.ID, text)) },
		"profile field": func(text string) (string, error) {
			_, err := s.SetProfileField(s.ctx, ines.v, osn.About, &text, &allFriends)
			return read(omar, func(snap *osn.Snapshot) (osn.Profile, error) {
				return first(snap.Profiles(s.ctx, []osn.Member{ines.Member}))
			})[osn.About].Value, err
		},
	} {
		s.fails(osn.BadInput, errorOf(write("a\x00b")), "NUL")
		s.fails(osn.BadInput, errorOf(write("a\xffb")), "UTF-8")
		s.fails(osn.Limit, errorOf(write(strings.Repeat("x", 20_001))), "20000")
		for _, text := range []string{"null", " <b>'); --\r\n\t{\"\\,} $1 %s ", strings.Repeat("ž", 20_000)} {
			if got, err := write(text); got != text || err != nil {
				t.Errorf("the %s %.40q came back as %.40q, %v", name, text, got, err)
			}
		}
	}
}

func TestOnlyPhotosVideosAndNotesMayHaveNoText(t *testing.T) {
	s := newSite(t)
	ines, omar := s.member("ines"), s.member("omar")
	ines.befriends(omar)
	post := ines.posts("Hello", allFriends)

	s.fails(osn.BadInput, errorOf(s.Post(s.ctx, ines.v, osn.Post{Text: " \n", Audience: allFriends})), "empty")
	s.fails(osn.BadInput, errorOf(s.Comment(s.ctx, ines.v, post.ID, "", nil)), "empty")
	s.fails(osn.BadInput, errorOf(s.WriteOnWall(s.ctx, ines.v, omar.ID, osn.WallPost{})), "empty")
	s.fails(osn.BadInput, s.EditText(s.ctx, ines.v, post.ID, ""), "empty")

	photo := s.made(s.Post(s.ctx, ines.v, osn.Post{Type: labels.Photo, Text: "Caption", Audience: allFriends}))
	s.ok(s.EditText(s.ctx, ines.v, photo.ID, ""))
	s.ok(s.EditText(s.ctx, omar.v, omar.shares(post, allFriends).ID, ""))
}

func TestWhatIsNoLevelTypeOrFieldIsRefused(t *testing.T) {
	s := newSite(t)
	ines, omar := s.member("ines"), s.member("omar")
	ines.befriends(omar)
	const level = labels.VeryHigh + 1
	for _, err := range []error{
		errorOf(s.Post(s.ctx, ines.v, osn.Post{Text: "Hello", Audience: audience(level)})),
		errorOf(s.WriteOnWall(s.ctx, ines.v, omar.ID, osn.WallPost{Text: "Hello", AtLeast: level})),
		errorOf(s.Tag(s.ctx, ines.v, ines.posts("Hello", allFriends).ID, omar.ID, level)),
		errorOf(s.SetClearance(s.ctx, ines.v, omar.ID, cleared(level))),
		errorOf(s.AppToken(s.ctx, ines.v, "Quill", osn.Grant{Ceiling: new(level)})),
		errorOf(s.AppToken(s.ctx, ines.v, "Quill", osn.Grant{Floor: new(level)})),
		s.SetDefaultClearance(s.ctx, ines.v, cleared(level)),
		s.SetWallWriters(s.ctx, ines.v, audience(level)),
		s.SetFriendListAudience(s.ctx, ines.v, audience(level)),
		s.SetAppCeiling(s.ctx, ines.v, level),
	} {
		s.fails(osn.BadInput, err, "not a level")
	}
	for _, kind := range []labels.Type{labels.FriendPost, labels.Comment, labels.Location + 1} {
		s.fails(osn.BadInput, errorOf(s.Post(s.ctx, ines.v, osn.Post{Type: kind, Text: "Hello", Audience: allFriends})), "TEXT")
	}
	s.fails(osn.BadInput, errorOf(s.SetProfileField(s.ctx, ines.v, "SHOE_SIZE", new("38"), nil)), "SHOE_SIZE")
}

func TestGroupNames(t *testing.T) {
	s := newSite(t)
	ines := s.member("ines")
	ines.makesGroup(" Škola ")
	ines.makesGroup("Skola")

	s.fails(osn.BadInput, s.CreateGroup(s.ctx, ines.v, "ŠKOLA"), `already have a group called "Škola"`)
	s.fails(osn.BadInput, s.CreateGroup(s.ctx, ines.v, "Friends"), "already")
	s.fails(osn.BadInput, s.CreateGroup(s.ctx, ines.v, " "), "empty")
	s.fails(osn.BadInput, s.CreateGroup(s.ctx, ines.v, "two\nlines"), "line break")
	s.fails(osn.BadInput, s.CreateGroup(s.ctx, ines.v, "a\x00b"), "NUL")
	s.fails(osn.Limit, s.CreateGroup(s.ctx, ines.v, strings.Repeat("x", 101)), "100")
	s.fails(osn.BadInput, s.DeleteGroup(s.ctx, ines.v, "Choir"), `no group called "Choir"`)
	s.fails(osn.BadInput, s.DeleteGroup(s.ctx, ines.v, "\xff\x00"), "no group")
	s.fails(osn.BadInput, s.DeleteGroup(s.ctx, ines.v, "FRIENDS"), "cannot be")
	s.fails(osn.BadInput, s.RenameGroup(s.ctx, ines.v, "friends", "pals"), "cannot be")
	s.fails(osn.BadInput, s.RenameGroup(s.ctx, ines.v, "Skola", "škola"), "already")

	s.ok(s.RenameGroup(s.ctx, ines.v, "skola", "SKOLA"))
	same(s, ines.settings().Groups, []string{"friends", "SKOLA", "Škola"})
}

func TestAMemberHas63GroupsAndTheLastWorksLikeTheFirst(t *testing.T) {
	s := newSite(t)
	ines, omar, teo := s.member("ines"), s.member("omar"), s.member("teo")
	ines.befriends(omar, teo)
	for i := range 62 {
		ines.makesGroup(fmt.Sprint("group ", i))
	}
	ines.makesGroup("last", omar)
	s.fails(osn.Limit, s.CreateGroup(s.ctx, ines.v, "one more"), "63")

	s.ok(s.RenameGroup(s.ctx, ines.v, "last", "Choir"))
	post := ines.posts("Rehearsal at eight", audience(labels.Low, "choir"))
	s.readers(post, ines, omar)
	s.holds(omar.feed(), post)

	s.ok(s.DeleteGroup(s.ctx, ines.v, "Choir"))
	ines.makesGroup("one more", teo)
	s.readers(post, ines)
}

func TestSearchesTakeAnyTextAsWords(t *testing.T) {
	s := newSite(t)
	ines := s.member("ines")
	ines.posts("Hello", everyone)
	people := func(text string) (osn.List[osn.Member], error) {
		return try(ines, func(snap *osn.Snapshot) (osn.List[osn.Member], error) {
			return snap.People(s.ctx, text, osn.Page{First: 5})
		})
	}
	for _, text := range []string{"", "%", "_", `'\`, "!x | y:*", "{,}", "＇＼", strings.Repeat("ﷺ", 500), strings.Repeat("x", 500)} {
		s.holds(ines.search(text))
		if found, err := people(text); err != nil || len(found.Items) > 0 {
			t.Errorf("a search for %.20q finds %v, %v", text, found.Items, err)
		}
	}
	for text, code := range map[string]osn.Code{"a\x00": osn.BadInput, "\xff": osn.BadInput, strings.Repeat("x", 501): osn.Limit} {
		s.fails(code, errorOf(ines.search(text)(osn.Page{First: 5})), "search")
		s.fails(code, errorOf(people(text)), "search")
	}
}

func TestPlaces(t *testing.T) {
	s := newSite(t)
	ines := s.member("ines")
	post := ines.posts("Here", everyone)
	add := func(p osn.Place) (osn.Object, error) { return s.AddLocation(s.ctx, ines.v, post.ID, p, everyone) }
	at := func(latitude, longitude float64) osn.Place {
		return osn.Place{Latitude: &latitude, Longitude: &longitude}
	}

	s.fails(osn.BadInput, errorOf(add(osn.Place{City: " "})), "needs")
	s.fails(osn.BadInput, errorOf(add(osn.Place{Latitude: new(48.3)})), "both")
	s.fails(osn.BadInput, errorOf(add(at(-90.1, 0))), "latitude")
	s.fails(osn.BadInput, errorOf(add(at(math.NaN(), 0))), "latitude")
	s.fails(osn.BadInput, errorOf(add(at(0, math.Inf(1)))), "longitude")
	s.fails(osn.BadInput, errorOf(add(osn.Place{Venue: "a\x00b"})), "NUL")
	s.fails(osn.BadInput, errorOf(add(osn.Place{City: "Nitra", At: time.Date(10_000, 1, 1, 0, 0, 0, 0, time.UTC)})), "time")
	s.fails(osn.Limit, errorOf(add(osn.Place{Country: strings.Repeat("x", 101)})), "100")
	s.holds(ines.thread(post))

	// Of a town alone, nothing finer is kept.
	town := s.made(add(osn.Place{City: " Nitra "}))
	same(s, s.made(ines.opens(town.ID)).Place, &osn.Place{City: "Nitra", At: town.CreatedAt})

	pole := at(-90, 180)
	pole.At = time.Date(1911, 12, 14, 15, 0, 0, 0, time.UTC)
	same(s, s.made(ines.opens(s.made(add(pole)).ID)).Place, &pole)
}

func TestHandlesNamesAndPasswords(t *testing.T) {
	s := newSite(t)
	add := func(m osn.NewMember) error { return errorOf(s.AddMember(s.ctx, m)) }
	for _, handle := range []string{"", "a", "two words", "_lead", "inés", "ab\n", "ab\x00", strings.Repeat("x", 65)} {
		s.fails(osn.BadInput, add(osn.NewMember{Handle: handle}), "not a handle")
		s.fails(osn.NotFound, errorOf(s.ActAs(s.ctx, handle)), "no member")
	}
	s.fails(osn.BadInput, add(osn.NewMember{Handle: "ines", Name: "Ines\nMarsh"}), "name")
	s.fails(osn.Limit, add(osn.NewMember{Handle: "ines", Name: strings.Repeat("x", 101)}), "name")
	s.fails(osn.BadInput, add(osn.NewMember{Handle: "ines", Password: "žžžžžžž"}), "shorter than 8")
	s.fails(osn.Limit, add(osn.NewMember{Handle: "ines", Password: strings.Repeat("x", 1001)}), "password")

	s.ok(add(osn.NewMember{Handle: "u1"}))
	ines := s.member("Ines")
	s.fails(osn.BadInput, add(osn.NewMember{Handle: "INES"}), "taken")
	same(s, s.number(`SELECT count(*) FROM users`), 2)
	same(s, read(ines, func(snap *osn.Snapshot) (osn.Member, error) { return snap.MemberByHandle(s.ctx, "@iNES") }), ines.Member)
	same(s, ines.Name, "Ines")
}

package web_test

import (
	"image"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/mediatest"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func TestMediaFollowsItsPostsLabel(t *testing.T) {
	t.Parallel()
	s, ctx := newSite(t), t.Context()
	ines, teo, mila, vera := s.join("Ines"), s.join("Teo"), s.join("Mila"), s.joinAs(osn.NewMember{Handle: "vera", Name: "Vera", Admin: true})
	ines.befriend(teo, mila, vera)
	check(s.CreateGroup(ctx, ines.viewer, "Choir"))
	check(s.CreateGroup(ctx, ines.viewer, "Family"))
	ines.trust(teo, labels.Medium, "Choir")
	ines.trust(mila, labels.Medium, "Family")

	photo := ines.inPages().upload(mediaPhoto)
	readers := func(want ...*member) {
		t.Helper()
		for _, m := range []*member{ines, teo, mila, vera} {
			if slices.Contains(want, m) {
				m.inPages().gets(photo)
			} else {
				m.inPages().misses(photo)
			}
		}
	}
	readers(ines)
	post := ines.publishFiles(osn.Audience{Level: labels.Low, Groups: []string{"Choir"}}, photo)
	readers(ines, teo)
	check(s.SetAudience(ctx, ines.viewer, post.ID, osn.Audience{Level: labels.Low, Groups: []string{"Choir", "Family"}}, nil))
	readers(ines, teo, mila)

	kept := teo.inPages().fetch(photo).header
	for name, want := range map[string]string{"Cache-Control": "private, no-cache", "X-Content-Type-Options": "nosniff", "Content-Security-Policy": "sandbox", "Content-Type": "image/jpeg"} {
		if !strings.Contains(kept.Get(name), want) {
			t.Errorf("%s: %s, want %s", name, kept.Get(name), want)
		}
	}
	teo.inPages().fetch(photo, "If-None-Match", kept.Get("ETag")).is(http.StatusNotModified)
	s.visitor().get(photo.URL()).is(http.StatusUnauthorized)
	s.visitor().get(photo.URL(), "Accept", "text/html").is(http.StatusSeeOther)

	must(s.SetClearance(ctx, ines.viewer, teo.ID, osn.Clearance{Level: labels.High, Types: labels.TypesOf(labels.Text), Groups: []string{"Choir"}}))
	readers(ines, mila)
	check(s.Delete(ctx, ines.viewer, post.ID))
	readers()
	s.wantStoredFiles(0)
}

func TestMediaFromAPhoneIsUprightAndTellsNoPlace(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines := s.join("Ines")
	api := s.withBearer(must(s.PersonalToken(t.Context(), ines.viewer, "Phone")))
	photo, video := api.upload(mediaPhoto, "alt", " At <home> "), api.upload(mediatest.MP4(t, mediatest.Picture(64, 32), "libx264"))

	const post = `mutation { post(media: [%s], audience: {level: LOW, groups: ["friends"]}) { type text media { url thumbnailUrl alt } } }`
	ids := func(files ...osn.Media) (list string) {
		for _, m := range files {
			list += `"` + m.ID.String() + `" `
		}
		return list
	}
	api.ask(post, ids(photo, video)).has("either photos or one video")
	api.ask(post, ids(photo, photo)).has("twice")
	api.ask(post, ids(slices.Repeat([]osn.Media{photo}, 11)...)).has("at most 10 photos")
	api.ask(post, ids(photo)).has(`"PHOTO"`, `"url":"`+photo.URL(), `"thumbnailUrl":"`+photo.ThumbnailURL(), `"alt":"At \u003chome\u003e"`)
	api.ask(post, ids(video)).has(`"VIDEO"`, video.URL(), `"alt":null`)
	api.ask(post, ids(photo)).has("BAD_INPUT", "posted already")
	api.ask(`{ me { posts { totalCount } } }`).has(`"totalCount":2`)

	for address, red := range map[string]string{photo.URL(): "top right", photo.ThumbnailURL(): "top right", video.URL(): "bottom left", video.ThumbnailURL(): "bottom left"} {
		served := api.get(address, api.headers...).is(http.StatusOK).body
		if leaks := mediatest.Leaks([]byte(served)); len(leaks) > 0 {
			t.Errorf("%s holds %q", address, leaks)
		}
		if address == video.URL() {
			served = string(mediatest.FFmpeg(t, []byte(served), "frame.png", "-frames:v", "1"))
		}
		shown, _, err := image.Decode(strings.NewReader(served))
		if err != nil || shown.Bounds().Size() != image.Pt(32, 64) || mediatest.RedCorner(shown) != red {
			t.Errorf("%s is not upright: %v", address, err)
		}
	}
}

func TestMediaOfACopyHasItsOwnAddress(t *testing.T) {
	t.Parallel()
	s, ctx := newSite(t), t.Context()
	ines, teo, vera, mila := s.join("Ines"), s.join("Teo"), s.join("Vera"), s.join("Mila")
	ines.befriend(teo, mila)
	teo.befriend(vera)
	post := ines.publishFiles(forFriends, ines.inPages().upload(mediaPhoto, "alt", "First"), ines.inPages().upload(mediatest.GIF(mediatest.Picture(8, 8), 2)))
	shared := must(s.Share(ctx, teo.viewer, post.ID, osn.Post{Audience: forFriends}))
	if len(shared.Media) != 2 || shared.Media[0].Alt != "First" || shared.Type != labels.Photo {
		t.Fatalf("the copy is %+v", shared)
	}
	for i, m := range shared.Media {
		if got := vera.inPages().fetch(m).is(http.StatusOK); got.body != ines.inPages().fetch(post.Media[i]).body {
			t.Errorf("file %d of the copy is not the original's", i)
		} else if told := got.request + got.header.Get("ETag"); strings.Contains(told, post.Media[i].ID.String()[:18]) || strings.Contains(told, post.ID.String()[:18]) {
			t.Errorf("%s tells of the original", told)
		}
		vera.inPages().misses(post.Media[i])
		mila.inPages().misses(m)
	}
	third := osn.Media{ID: shared.ID}
	third.ID[15] ^= 3
	vera.inPages().misses(third)
	vera.inPages().misses(osn.Media{ID: shared.ID})

	check(s.SetAudience(ctx, ines.viewer, post.ID, forNobody, nil))
	for _, m := range []*member{teo, vera} {
		m.inPages().misses(shared.Media[0])
	}
	if _, err := s.OpenOwnMedia(ctx, teo.viewer, shared.Media[0].ID); osn.Describe(err).Code != osn.NotFound {
		t.Errorf("a sharer's export reads the file of a hidden copy: %v", err)
	}
	check(s.Delete(ctx, teo.viewer, shared.ID))
	ines.inPages().gets(post.Media[1])
}

func TestMediaOnAFriendsWall(t *testing.T) {
	t.Parallel()
	s, ctx := newSite(t), t.Context()
	ines, teo, vera := s.join("Ines"), s.join("Teo"), s.join("Vera")
	teo.befriend(ines, vera)
	photo := teo.inPages().upload(mediaPhoto)
	before := teo.inPages().fetch(photo).body
	if _, err := s.WriteOnWall(ctx, vera.viewer, teo.ID, osn.WallPost{Media: []uuid.UUID{photo.ID}}); osn.Describe(err).Code != osn.BadInput {
		t.Errorf("posting someone else's upload: %v", err)
	}
	write := func() osn.Object {
		return must(s.WriteOnWall(ctx, teo.viewer.Once("form"), ines.ID, osn.WallPost{Media: []uuid.UUID{photo.ID}}))
	}
	post, again := write(), write()
	if again.ID != post.ID || post.Type != labels.FriendPost || len(post.Media) != 1 || !slices.Equal(post.Media, again.Media) {
		t.Errorf("sent twice, it made %+v and %+v", post, again)
	}
	if ines.inPages().fetch(photo).is(http.StatusOK).body != before {
		t.Error("the file changed on its way to the wall")
	}
	vera.inPages().misses(photo)

	check(s.SetAudience(ctx, ines.viewer, post.ID, forNobody, nil))
	teo.inPages().misses(photo)
	must(s.OpenOwnMedia(ctx, teo.viewer, photo.ID))
	for m, want := range map[*member][]osn.Media{teo: post.Media, vera: nil} {
		check(s.Read(ctx, m.viewer, func(snap *osn.Snapshot) error {
			if got := must(snap.OwnMedia(ctx, []osn.OwnObject{{ID: post.ID}}))[0]; !slices.Equal(got, want) {
				t.Errorf("%s's own files are %v, want %v", m.Name, got, want)
			}
			return nil
		}))
	}
	check(s.Delete(ctx, teo.viewer, post.ID))
	s.wantStoredFiles(0)
}

func TestMediaAsAProfilePicture(t *testing.T) {
	t.Parallel()
	s, ctx := newSite(t), t.Context()
	ines, teo, vera := s.join("Ines"), s.join("Teo"), s.join("Vera")
	ines.befriend(teo)
	pictureFor := func(m *member) (picture *osn.Picture) {
		check(s.Read(ctx, m.viewer, func(snap *osn.Snapshot) error {
			picture = must(snap.Pictures(ctx, []osn.Member{ines.Member}))[0]
			return nil
		}))
		return picture
	}
	old, photo := ines.inPages().upload(mediaPhoto), ines.inPages().upload(mediaPhoto)
	for _, m := range []osn.Media{old, photo, photo} {
		check(s.SetPicture(ctx, ines.viewer, m.ID, forFriends))
	}
	s.wantStoredFiles(1)
	if mine, his := pictureFor(ines), pictureFor(teo); mine.Audience == nil || his.ID != photo.ID || his.Audience != nil || pictureFor(vera) != nil {
		t.Errorf("she has %+v, her friend %+v, and a stranger %+v", mine, his, pictureFor(vera))
	}
	teo.inPages().gets(photo)
	vera.inPages().misses(photo)

	check(s.SetPicture(ctx, ines.viewer, uuid.Nil, forEveryone))
	vera.inPages().gets(photo)
	ines.mediaApp("anyone_posts write_posts").misses(photo)
	check(s.RemovePicture(ctx, ines.viewer))
	s.wantStoredFiles(0)
}

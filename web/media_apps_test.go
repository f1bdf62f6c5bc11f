package web_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func TestMediaIsHeldToAnAppsScopesAndCeilings(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, teo, vera := s.join("Ines"), s.join("Teo"), s.join("Vera")
	ines.befriend(teo)
	at := func(level labels.Level) osn.Audience { return osn.Audience{Level: level, Groups: forFriends.Groups} }
	files := map[string]osn.Media{
		"mine":      ines.publishPhoto(at(labels.Medium)).Media[0],
		"friend's":  teo.publishPhoto(at(labels.Low)).Media[0],
		"anyone's":  vera.publishPhoto(forEveryone).Media[0],
		"wall":      must(s.WriteOnWall(t.Context(), teo.viewer, ines.ID, osn.WallPost{Media: []uuid.UUID{teo.inPages().upload(mediaPhoto).ID}})).Media[0],
		"unposted":  ines.inPages().upload(mediaPhoto),
		"my high":   ines.publishPhoto(at(labels.High)).Media[0],
		"his above": teo.publishPhoto(at(labels.Medium)).Media[0],
	}
	for _, m := range files {
		ines.inPages().gets(m)
	}
	for scopes, reads := range map[string]string{
		"my_photos": "mine", "friends_photos": "friend's", "anyone_photos": "mine friend's anyone's",
		"my_posts": "mine wall", "anyone_posts": "mine friend's anyone's wall", "anyone_videos write_posts": "",
	} {
		app := ines.mediaApp(scopes)
		for name, m := range files {
			t.Logf("%s asks for %s", scopes, name)
			if strings.Contains(reads, name) {
				app.gets(m)
			} else {
				app.misses(m)
			}
		}
	}

	names := ines.mediaApp("anyone_name")
	refused := names.fetch(files["mine"]).is(http.StatusForbidden).has("INSUFFICIENT_SCOPE", `"missing":["my_photos"]`)
	names.fetch(osn.Media{ID: uuid.New()}).is(http.StatusForbidden).has(refused.body)
	ines.mediaApp("my_posts").postFiles("/media", "file", string(mediaPhoto)).is(http.StatusForbidden).has(`"missing":["write_posts"]`)

	writer := ines.mediaApp("write_posts")
	sent := writer.upload(mediaPhoto)
	writer.gets(sent)
	ines.mediaApp("write_posts").misses(sent)
	const post = `mutation { post(media: [%q], audience: {level: LOW, groups: ["friends"]}) { id } }`
	writer.ask(post, files["unposted"].ID).has("no upload")
	writer.ask(post, sent.ID).lacks("errors")
	writer.misses(sent)

	guest := ines.mediaApp("write_wall_posts")
	guest.ask(`mutation { writeOnWall(user: %q, media: [%q]) { id } }`, teo.ID, guest.upload(mediaPhoto).ID).lacks("errors")
}

func TestMediaStrikesAndObeysAnAppsWall(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines := s.join("Ines")
	photo, tooHigh := ines.publishPhoto(forFriends).Media[0], ines.publishPhoto(forNobody).Media[0]
	const askName = `{ me { name } }`

	app := ines.mediaApp("", "my_photos", "my_name")
	app.gets(photo)
	app.ask(askName).is(http.StatusForbidden).has("WALLED_OFF")

	app = ines.mediaApp("", "my_photos write_posts", "my_name")
	app.misses(tooHigh)
	app.ask(askName).is(http.StatusOK)
	app.fetch(photo).is(http.StatusForbidden).has("WALLED_OFF")
	app.postFiles("/media", "file", string(mediaPhoto)).is(http.StatusForbidden).has("WALLED_OFF")
	app.misses(tooHigh)

	app = ines.mediaApp("", "write_posts", "my_name")
	app.upload(mediaPhoto)
	app.ask(askName).is(http.StatusForbidden).has("WALLED_OFF")
}

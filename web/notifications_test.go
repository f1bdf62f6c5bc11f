package web_test

import (
	"net/http"
	"testing"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func TestNotificationsLeadToWhatHappenedAndAreReadByLooking(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("Ines"), s.join("Omar")
	ines.befriend(omar)
	post := omar.publish("Hello", forFriends)
	comment := ines.answer(post, "<b>Welcome</b>")
	secret := ines.publish("Surprise party", osn.Audience{Level: labels.High})
	tag := must(s.Tag(t.Context(), ines.viewer, secret.ID, omar.ID, 0))

	omar.get("/notifications", "Sec-Purpose", "prefetch").is(http.StatusOK)
	omar.get("/notifications").is(http.StatusOK).
		says("commented on your post New", "<b>Welcome</b>", "tagged you in something that you cannot see").
		has("?comment="+comment.ID.String()).lacks("Surprise", secret.ID.String())

	omar.post("/notifications/untag", form("id", tag.ID.String())).follow().says("commented on your post").lacks("tagged you", "post New")
}

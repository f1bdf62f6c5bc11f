package graphapi_test

import (
	"net/http"
	"testing"
)

func TestAnAppHearsOnlyOfWhatItCanSee(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ada, bo := s.join("ada"), s.join("bo")
	ada.befriend(bo)
	bo.comment(ada.post("plum", toFriends), "fig")
	bo.create(`writeOnWall(user: %q, text: "above the ceiling", atLeast: HIGH)`, ada.id)

	const query = `{ notifications { totalCount nodes { event actor { id } } } }`
	by := `","actor":{"id":"` + bo.id + `"}}`
	same(t, "in person", string(ada.ask(query).ok().Data), `{"notifications":{"totalCount":3,"nodes":[`+
		`{"event":"WROTE_ON_WALL`+by+`,{"event":"COMMENTED`+by+`,{"event":"BECAME_FRIENDS`+by+`]}}`)
	same(t, "by app", string(ada.app("my_notifications").ask(query).ok().Data),
		`{"notifications":{"totalCount":1,"nodes":[{"event":"COMMENTED`+by+`]}}`)

	ada.app("my_posts").ask(query).fails(http.StatusForbidden, "INSUFFICIENT_SCOPE", "my_notifications")
	ada.app("my_notifications").ask(`{ notifications { nodes { actor { name } } } }`).fails(http.StatusForbidden, "INSUFFICIENT_SCOPE", "anyone_name")
}

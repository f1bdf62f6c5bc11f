package graphapi_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/labels"
)

// Omar has a MEDIUM post, profile field and friend list. Teo has shared the post,
// and Ines has commented on it. She sees all that, and her app only within both ceilings.
// Her own friendship with him is hers to know, whatever his list's label.
func TestBothCeilingsHoldOnEveryRoute(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar, teo := s.join("ines"), s.join("omar"), s.join("teo")
	for _, c := range []*caller{ines, omar, teo} {
		c.ask(`mutation { setAppCeiling(level: HIGH) setDefaultClearance(clearance:
			{level: HIGH, types: [TEXT, PHOTO, VIDEO, FRIEND_POST, COMMENT, LIKE, TAG, LOCATION], groups: ["friends"]}) }`).ok()
	}
	ines.befriend(omar, teo)
	omar.befriend(teo)
	const medium = `{level: MEDIUM, groups: ["friends"]}`
	post := omar.create(`post(text: "quince", audience: %s, shareable: true)`, medium)
	copied := teo.create(`share(object: %q, audience: %s)`, post, medium)
	comment := ines.create(`comment(on: %q, text: "jam", audience: %s)`, post, toFriends)
	low := teo.post("plum", toFriends)
	omar.create(`like(on: %q, audience: %s)`, low, medium)
	omar.ask(`mutation { setProfileField(field: WORK, value: "Baker", audience: %[1]s) { id } setFriendListAudience(audience: %[1]s) }`, medium).ok()

	query := fmt.Sprintf(`{
		post: object(id: %q) { text }  copy: object(id: %q) { copyOf { text } }  comment: object(id: %q) { parent { text } }
		low: object(id: %q) { likes { totalCount } thread { totalCount } }
		feed { totalCount }  search(text: "quince") { totalCount }
		user(id: %q) { work posts { totalCount } friends { totalCount } } }`, post, copied, comment, low, omar.id)
	const (
		whole = `{"post":{"text":"quince"}, "copy":{"copyOf":{"text":"quince"}}, "comment":{"parent":{"text":"quince"}},
			"low":{"likes":{"totalCount":1},"thread":{"totalCount":1}}, "feed":{"totalCount":3}, "search":{"totalCount":2},
			"user":{"work":"Baker","posts":{"totalCount":1},"friends":{"totalCount":2}}}`
		capped = `{"post":null, "copy":null, "comment":null,
			"low":{"likes":{"totalCount":0},"thread":{"totalCount":0}}, "feed":{"totalCount":1}, "search":{"totalCount":0},
			"user":{"work":null,"posts":{"totalCount":0},"friends":{"totalCount":1}}}`
	)
	for _, c := range []struct {
		grant, owner labels.Level
		want         string
	}{{labels.Medium, labels.Medium, whole}, {labels.Low, labels.High, capped}, {labels.High, labels.Low, capped}} {
		grant := s.wall(strings.Join(everyScope(s), " "))
		grant.Ceiling = &c.grant
		omar.ask(`mutation { setAppCeiling(level: %s) }`, c.owner).ok()
		ines.grant(grant).askWith(query, "null").is("%s", c.want)
		ines.askWith(query, "null").is(whole)
	}
}

package graphapi_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

const (
	moodScopes   = "my_posts comments_on_my_posts anyone_name"
	whoWroteWhat = `{ me { posts { nodes { comments { nodes { text author { name } } } } } } }`
)

func concealing(grant osn.Grant, links ...osn.Link) osn.Grant {
	grant.Concealed = osn.LinksOf(links...)
	return grant
}

func (r reply) concealed(links, paths string) {
	r.t.Helper()
	r.fails(http.StatusForbidden, "CONCEALED", "The member conceals")
	same(r.t, "data", string(r.Data), "")
	same(r.t, "links", string(r.Errors[0].Extensions.Links), links)
	same(r.t, "paths", string(r.Errors[0].Extensions.Paths), paths)
}

func TestAnAppReadsBothEndsOfAConcealedLink(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, bo := s.join("ines"), s.join("bo")
	ines.befriend(bo)
	bo.comment(ines.post("Quince", toFriends), "Lovely")
	app := ines.grant(concealing(s.wall(moodScopes, "my_age write_likes", "my_work"), osn.CommentAuthor, osn.LikeAuthor))

	app.ask(whoWroteWhat).fails(http.StatusForbidden, "CONCEALED", "comment-author (who wrote which comment), which me.posts.nodes.comments.nodes.author could")
	app.askWith(`query($on: Boolean!) { me { age ...P } } fragment P on User { p: posts { nodes { thread: comments { nodes { text: owner @include(if: $on) { __typename } } } } } }`,
		`{"on": true}`).concealed(`["comment-author"]`, `[["me","p","nodes","thread","nodes","text"]]`)
	app.ask(`mutation { like(on: %q) { id } }`, absentID).concealed(`["like-author"]`, `[["like"]]`)
	app.ask(`{ me { gender posts { nodes { comments { nodes { owner { id } } } } } } }`).refused(`["my_gender"]`, `[["me","gender"]]`)
	same(t, "after refusals", app.record(), "[false false] []")
	same(t, "whether it is allowed", s.api.Allows(app.asking(), whoWroteWhat), false)

	app.ask(`{ me { friends { nodes { name } } posts { nodes { author { name } comments { totalCount nodes { text } } } } } }`).
		is(`{"me": {"friends": {"nodes": [{"name": "Bo"}]},
			"posts": {"nodes": [{"author": {"name": "Ines"}, "comments": {"totalCount": 1, "nodes": [{"text": "Lovely"}]}}]}}}`)
	app.ask(`{ disclosure(query: %q) { reveals } plain: disclosure(query: %q) { reveals } }`, whoWroteWhat, myName).
		is(`{"disclosure": {"reveals": ["comment-author"]}, "plain": {"reveals": []}}`)
	ines.ask(whoWroteWhat).ok()

	s.api.Close()
	var logged string
	id := app.asking().App()
	s.check(s.service.Read(t.Context(), ines.viewer, func(snap *osn.Snapshot) error {
		requests, err := snap.AppRequests(t.Context(), id)
		logged = ""
		for _, r := range requests {
			logged += fmt.Sprintf("%s(%s) ", r.Refusal, r.Links)
		}
		return err
	}))
	same(t, "the log", logged, "() () INSUFFICIENT_SCOPE() CONCEALED(like-author) CONCEALED(comment-author) CONCEALED(comment-author) ")
}

func TestAnAppLearnsWhatThePathHasSettled(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, bo := s.join("ines"), s.join("bo")
	ines.befriend(bo)
	post := ines.post("Quince", toFriends)
	bo.comment(bo.comment(post, "Lovely"), "Truly")
	app := ines.grant(concealing(s.wall(moodScopes+" write_comments"), osn.AllLinks.List()...))

	app.ask("%s", nested("me/posts/nodes/comments/nodes/comments/nodes/parent/parent/owner/name")).
		is(`{"me": {"posts": {"nodes": [{"comments": {"nodes": [{"comments": {"nodes": [{"parent": {"parent": {"owner": {"name": "Ines"}}}}]}}]}}]}}}`)
	app.ask("%s", nested("me/posts/nodes/comments/nodes/comments/nodes/parent/owner/name")).fails(http.StatusForbidden, "CONCEALED", "comment-author")

	app = ines.grant(concealing(s.wall("write_comments comments_on_anyone_posts my_name"), osn.CommentAuthor))
	app.ask(`mutation { comment(on: %q, text: "Thanks") { author { name } } }`, post).is(`{"comment": {"author": {"name": "Ines"}}}`)
}

func TestAConcealmentBindsExistingTokensUntilItIsLifted(t *testing.T) {
	t.Parallel()
	ctx, s := t.Context(), newSite(t)
	ines := s.join("ines")
	id := ines.app().asking().App()
	code, err := s.service.Authorize(ctx, ines.viewer, osn.CodeRequest{App: id}, s.wall(moodScopes))
	s.check(err)
	tokens, err := s.service.RedeemCode(ctx, id, code, "", "")
	s.check(err)
	app := &caller{s, ines.id, tokens.Access, ines.viewer}
	adjust := func(a osn.Adjustment) { s.check(s.service.AdjustGrant(ctx, ines.viewer, id, a)) }
	refused := func() { app.ask(whoWroteWhat).fails(http.StatusForbidden, "CONCEALED", "comment-author") }

	app.ask(whoWroteWhat).ok() // Its analysis is now cached.
	adjust(osn.Adjustment{Conceal: osn.LinksOf(osn.CommentAuthor, osn.TagPerson)})
	refused()

	tokens, err = s.service.RefreshTokens(ctx, id, tokens.Refresh, nil)
	s.check(err)
	app.token = tokens.Access
	_, err = s.service.Authorize(ctx, ines.viewer, osn.CodeRequest{App: id, SignInOnly: true}, osn.Grant{})
	s.check(err)
	app.ask(myName).ok() // This writes the grant again.
	adjust(osn.Adjustment{Floor: new(labels.High), Reveal: osn.LinksOf(osn.TagPerson)})
	refused()

	lift := osn.Adjustment{Reveal: osn.AllLinks}
	same(t, "an app that lifts it", osn.Describe(s.service.AdjustGrant(ctx, app.asking(), id, lift)).Code, osn.Denied)
	same(t, "adding no link", osn.Describe(s.service.AdjustGrant(ctx, ines.viewer, id, osn.Adjustment{Conceal: 16})).Code, osn.BadInput)
	same(t, "granting no link", osn.Describe(s.service.Connect(ctx, ines.viewer, id, osn.Grant{Concealed: 16})).Code, osn.BadInput)
	refused()
	adjust(lift)
	app.ask(whoWroteWhat).ok()
}

func TestKCountsThePeopleBehindWhatTheAppCouldRead(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, bo, cy, di := s.join("ines"), s.join("bo"), s.join("cy"), s.join("di")
	ines.befriend(bo, cy, di)
	expect := func(grant osn.Grant, want string) {
		t.Helper()
		crowds, err := s.api.Crowds(t.Context(), ines.viewer, grant)
		s.check(err)
		same(t, fmt.Sprint("k under ", len(grant.Scopes), " scopes"), fmt.Sprint(crowds), want)
	}
	mood := s.wall(moodScopes)
	expect(mood, "{map[] false}")

	post, secret, bos := ines.post("Quince", toFriends), ines.post("Sloe", `{level: MEDIUM, groups: ["friends"]}`), bo.post("Fig", toFriends)
	bo.comment(post, "One")
	bo.comment(bo.comment(post, "Two"), "Three")
	cy.create(`comment(on: %q, text: "Hidden from ines", audience: %s)`, post, toNobody)
	cy.create(`like(on: %q)`, post)
	expect(mood, "{map[comment-author:1] false}")

	di.comment(secret, "Four")
	ines.comment(bos, "Five")
	expect(mood, "{map[comment-author:2] false}")
	mood.Ceiling = new(labels.Low)
	expect(mood, "{map[comment-author:1] false}")
	expect(s.wall("", "comments_on_anyone_posts", "likes_on_my_posts"), "{map[comment-author:1 like-author:1] false}")

	ines.create(`addLocation(on: %q, place: {city: "Porto"}, audience: %s)`, post, toFriends)
	bo.create(`addLocation(on: %q, place: {city: "Braga"}, audience: %s)`, bos, toFriends)
	ines.create(`tag(on: %q, user: %q)`, post, ines.id)
	expect(s.wall("locations_on_my_posts tags_on_friends_posts"), "{map[] false}")
	expect(s.wall("locations_on_anyone_posts tags_on_my_posts"), "{map[tag-person:1] false}")
	// Only these scopes leave a way to a location whose owner is concealed.
	const byID = "anyone_posts comments_on_anyone_posts likes_on_anyone_posts tags_on_anyone_posts locations_on_anyone_posts"
	expect(s.wall("", "my_age", byID), "{map[comment-author:1 like-author:1 location-owner:2 tag-person:1] false}")
	expect(concealing(s.wall(byID), osn.AllLinks.List()...), "{map[comment-author:1 like-author:1 location-owner:2 tag-person:1] false}")
	same(t, "what was recorded", ines.record(), "")

	for range limits.CrowdPosts - 1 { // The first post is then one too old.
		_, err := s.service.Post(t.Context(), ines.viewer, osn.Post{Text: "Plum", Audience: publicAudience()})
		s.check(err)
	}
	expect(s.wall(moodScopes+" likes_on_my_posts"), "{map[comment-author:1] true}")
}

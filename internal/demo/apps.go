package demo

import (
	"cmp"
	"crypto/rand"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
)

const redirectURI = "http://127.0.0.1/done"

// moodTracker is an app that reads the comments on Walt's posts and the names of his
// friends. He conceals who wrote which, so its optional operation is refused.
func moodTracker(s *script) {
	registration := osn.Registration{
		Name:        "Mood tracker",
		Description: "Charts the mood of the comments on your posts.",
		Operations: `query Moods {
  me {
    friends { nodes { name } }
    posts { nodes { likes { totalCount } comments { nodes { text createdAt } } } }
  }
}

query MoodsByFriend {
  me { posts { nodes { comments { nodes { text author { id } } } } } }
}
`,
		Optional:     []string{"MoodsByFriend"},
		RedirectURIs: []string{redirectURI},
	}
	s.do("walt", func(walt osn.Viewer) error {
		views := graphapi.BuiltinViews()
		needs, err := views.Requirements(registration)
		if err != nil {
			return err
		}
		scopes, err := views.Scopes(needs.All)
		if err != nil {
			return err
		}
		app, _, err := s.site.RegisterApp(s.ctx, s.actors["mina"].viewer, registration, false)
		if err != nil {
			return err
		}
		tracker, err := s.connect(walt, app, osn.Grant{Scopes: scopes, Concealed: osn.LinksOf(osn.CommentAuthor)})
		if err != nil {
			return err
		}
		return cmp.Or(
			s.send(tracker, graphapi.Request{Query: registration.Operations, OperationName: "Moods"}),
			s.send(tracker, graphapi.Request{Query: registration.Operations, OperationName: "MoodsByFriend"}),
		)
	})
}

// connect takes an app through a member's consent, and returns it as a viewer.
func (s *script) connect(member osn.Viewer, app uuid.UUID, grant osn.Grant) (osn.Viewer, error) {
	request := osn.CodeRequest{App: app, RedirectURI: redirectURI, Challenge: rand.Text()}
	code, err := s.site.Authorize(s.ctx, member, request, grant)
	if err != nil {
		return osn.Viewer{}, err
	}
	tokens, err := s.site.RedeemCode(s.ctx, app, code, request.RedirectURI, request.Challenge)
	if err != nil {
		return osn.Viewer{}, err
	}
	return s.site.Authenticate(s.ctx, tokens.Access)
}

// send has an app ask something, so that the answer or the refusal is in its log. The demo
// is made in one transaction, so that log must be written before anything else goes on.
func (s *script) send(app osn.Viewer, request graphapi.Request) error {
	api, err := graphapi.New(s.site, graphapi.BuiltinViews(), nil)
	if err != nil {
		return err
	}
	defer api.Close()
	api.Run(s.ctx, app, request)
	return nil
}

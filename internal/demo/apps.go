package demo

import (
	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
)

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
		RedirectURIs: []string{"http://127.0.0.1/done"},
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
		return s.site.Connect(s.ctx, walt, app, osn.Grant{Scopes: scopes, Concealed: osn.LinksOf(osn.CommentAuthor)})
	})
}

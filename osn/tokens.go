package osn

import (
	"context"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Authenticate returns the viewer behind a personal token or an app's token.
func (s *Service) Authenticate(ctx context.Context, token string) (Viewer, error) {
	var (
		c     store.Credential
		grant *store.Grant
	)
	err := s.db.Once(ctx, func(tx *store.Tx) {
		hash := hashSecret(token)
		tx.Credential(hash, func(found store.Credential) { c = found })
		tx.GrantOfToken(hash, func(found *store.Grant) { grant = found })
	})
	switch {
	case err != nil:
		return Viewer{}, err
	case c.Kind == store.PersonalToken:
		return Viewer{user: c.User}, nil
	case c.Kind != store.AppToken || grant == nil:
		return Viewer{}, errUnauthenticated
	}
	if c.Scopes != nil {
		dropScopes(grant, func(name string) bool { return !slices.Contains(c.Scopes, name) })
	}
	return Viewer{user: c.User, grant: grant}, nil
}

// PersonalToken returns a new bearer token that acts as the viewer in person,
// until it is revoked. The name is only a reminder of what it is for.
func (s *Service) PersonalToken(ctx context.Context, v Viewer, name string) (token string, err error) {
	if name, err = cleanName("token's name", name); err != nil {
		return "", err
	}
	err = s.changeAccount(ctx, v, func(c *change, _ store.Account) error {
		held := 0
		c.tx.Credentials(v.user, store.PersonalToken, func(store.Credential) { held++ })
		if err := c.tx.Flush(ctx); err != nil {
			return err
		}
		if held >= limits.PersonalTokens {
			return pastLimit("a member has at most %d personal tokens; revoke one first", limits.PersonalTokens)
		}
		token = issue(c.tx, store.Credential{Kind: store.PersonalToken, User: v.user, Name: name}, 0)
		return nil
	})
	return settled(token, err)
}

// Token describes a personal token or a session. The secret itself is not kept.
type Token struct {
	ID        uuid.UUID
	Name      string
	CreatedAt time.Time
}

// PersonalTokens returns the viewer's personal tokens, oldest first.
func (s *Snapshot) PersonalTokens(ctx context.Context) ([]Token, error) {
	return s.credentials(ctx, store.PersonalToken)
}

func (s *Snapshot) credentials(ctx context.Context, kind store.CredentialKind) ([]Token, error) {
	return serveInPerson(s, func() ([]Token, error) {
		var tokens []Token
		s.tx.Credentials(s.viewer.user, kind, func(c store.Credential) {
			tokens = append(tokens, Token{ID: c.PublicID, Name: c.Name, CreatedAt: c.CreatedAt})
		})
		err := s.tx.Flush(ctx)
		return tokens, err
	})
}

// RevokeToken ends one of the viewer's personal tokens. Any other id changes nothing.
func (s *Service) RevokeToken(ctx context.Context, v Viewer, id uuid.UUID) error {
	return s.changeSettings(ctx, v, func(c *change) error {
		c.tx.DeleteCredential(v.user, store.PersonalToken, id)
		return nil
	})
}

// namedApps is the namespace in which an app that is known only by its name gets its id.
var namedApps = uuid.MustParse("6f1c2b0e-7a54-4d0b-9c1e-3b8a5d2f4e67")

// AppToken is the operator's way to connect an app: it does what
// [Service.Connect] does for the app with this name, which it creates if need be
// and which no developer owns. The token it returns does not expire, and carries
// whatever the grant holds at the time of each request.
func (s *Service) AppToken(ctx context.Context, v Viewer, app string, g Grant) (token string, err error) {
	if app, err = cleanName("app's name", app); err != nil {
		return "", err
	}
	id := uuid.NewSHA1(namedApps, []byte(words.WithoutCase(app)))
	err = s.changeAccount(ctx, v, func(c *change, _ store.Account) error {
		c.tx.EnsureApp(id, app)
		grant, err := c.connect(ctx, id, g)
		if err != nil {
			return err
		}
		token = issue(c.tx, store.Credential{Kind: store.AppToken, User: v.user, App: id, Connection: grant.Connection}, 0)
		return nil
	})
	return settled(token, err)
}

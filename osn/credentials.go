package osn

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"time"

	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/password"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// How long a secret works.
const (
	SessionLifetime = 30 * 24 * time.Hour
	LinkLifetime    = 24 * time.Hour
)

// SignIn checks a password, and returns the secret of a new session. A wrong
// handle and a wrong password give the same error, in the same time.
func (s *Service) SignIn(ctx context.Context, handle, secret string) (session string, err error) {
	var (
		user objects.UserID
		hash string
	)
	err = s.db.Once(ctx, func(tx *store.Tx) {
		tx.PasswordHash(lookupForm(handle), s.demo, func(u objects.UserID, h string) { user, hash = u, h })
	})
	if err != nil {
		return "", err
	}
	matches, err := password.Matches(ctx, hash, secret)
	if err != nil {
		return "", err
	}
	if !matches {
		return "", &Error{Unauthenticated, "the handle or the password is wrong"}
	}
	return s.issueTo(ctx, Viewer{user: user}, store.Session, SessionLifetime)
}

// SignInLink returns a secret with which the viewer can sign in once.
func (s *Service) SignInLink(ctx context.Context, v Viewer) (link string, err error) {
	return s.issueTo(ctx, v, store.Link, LinkLifetime)
}

// SignInByLink uses up the secret of a link, and returns that of a new session.
func (s *Service) SignInByLink(ctx context.Context, link string) (session string, err error) {
	err = s.db.Write(ctx, func(tx *store.Tx) error {
		var user objects.UserID
		tx.TakeCredential(hashSecret(link), store.Link, func(u objects.UserID) { user = u })
		if err := tx.Flush(ctx); err != nil {
			return err
		}
		if user == 0 {
			return &Error{Unauthenticated, "this link is wrong, has expired, or has been used"}
		}
		session = issue(tx, store.Credential{Kind: store.Session, User: user}, SessionLifetime)
		return nil
	})
	return settled(session, err)
}

// SignOut ends a session. One that has ended already is no error.
func (s *Service) SignOut(ctx context.Context, session string) error {
	return s.db.Once(ctx, func(tx *store.Tx) {
		tx.TakeCredential(hashSecret(session), store.Session, func(objects.UserID) {})
	})
}

// Session returns the member whose session this is. A token is no session.
func (s *Service) Session(ctx context.Context, session string) (Viewer, error) {
	var c store.Credential
	err := s.db.Once(ctx, func(tx *store.Tx) {
		tx.Credential(hashSecret(session), func(found store.Credential) { c = found })
	})
	if err == nil && c.Kind != store.Session {
		err = &Error{Unauthenticated, "you are not signed in"}
	}
	return settled(Viewer{user: c.User, signedIn: c.CreatedAt}, err)
}

func (s *Service) issueTo(ctx context.Context, v Viewer, kind store.CredentialKind, lifetime time.Duration) (secret string, err error) {
	err = s.changeSettings(ctx, v, func(c *change) error {
		secret = issue(c.tx, store.Credential{Kind: kind, User: v.user}, lifetime)
		return nil
	})
	return settled(secret, err)
}

// issue makes a secret, and stores its hash.
func issue(tx *store.Tx, c store.Credential, lifetime time.Duration) string {
	secret := newSecret(string(c.Kind))
	tx.InsertCredential(hashSecret(secret), c, lifetime)
	return secret
}

// newSecret has 130 random bits. Its prefix lets people and scanners tell what a leaked one is.
func newSecret(kind string) string { return "lamp_" + kind + "_" + rand.Text() }

// hashSecret needs no salt or stretching, since secrets are long and random.
func hashSecret(secret string) []byte {
	hash := sha256.Sum256([]byte(secret))
	return hash[:]
}

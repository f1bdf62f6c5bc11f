package osn

import (
	"cmp"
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
	linkLifetime    = 24 * time.Hour
)

var (
	errWrongPassword = &Error{Unauthenticated, "the handle or the password is wrong"}
	errDeadLink      = &Error{Unauthenticated, "this link is wrong, has expired, or has been used"}
	errSuspended     = &Error{Denied, "an admin has suspended this account"}
)

// SignIn checks a password, and returns the secret of a new session. A wrong
// handle and a wrong password give the same error, in the same time. Only the
// right password learns that an account is suspended, which is [Denied].
func (s *Service) SignIn(ctx context.Context, handle, secret string) (session string, err error) {
	var checked store.Account
	if err := s.db.Once(ctx, func(tx *store.Tx) { tx.AccountByHandle(lookupForm(handle), &checked) }); err != nil {
		return "", err
	}
	matches, err := password.Matches(ctx, s.passwordHash(checked), secret)
	if err != nil || !matches {
		return "", cmp.Or[error](err, errWrongPassword)
	}
	err = s.changeAccount(ctx, Viewer{user: checked.ID}, func(c *change, a store.Account) error {
		if a.PasswordHash != checked.PasswordHash {
			return errWrongPassword
		}
		if a.Demo {
			if err := s.checkDemo(ctx, c.tx); err != nil {
				return err
			}
		}
		session = issue(c.tx, store.Credential{Kind: store.Session, User: a.ID}, SessionLifetime)
		return nil
	})
	return settled(session, err)
}

// passwordHash is empty where a has no password that counts on this site.
func (s *Service) passwordHash(a store.Account) string {
	if a.Demo && !s.demo {
		return ""
	}
	return a.PasswordHash
}

// SignInLink returns a secret with which the viewer can sign in once. It is for
// the operator's commands, since the session that it gives can reset the password.
func (s *Service) SignInLink(ctx context.Context, v Viewer) (link string, err error) {
	err = s.changeAccount(ctx, v, func(c *change, a store.Account) error {
		link = issue(c.tx, store.Credential{Kind: store.Link, User: a.ID}, linkLifetime)
		return nil
	})
	return settled(link, err)
}

// SignInByLink uses up the secret of a link, and returns that of a new session.
func (s *Service) SignInByLink(ctx context.Context, link string) (session string, err error) {
	err = s.db.Write(ctx, func(tx *store.Tx) error {
		var holder, taken objects.UserID
		tx.Credential(hashSecret(link), func(c store.Credential) { holder = c.User })
		if err := tx.Flush(ctx); err != nil || holder == 0 {
			return cmp.Or[error](err, errDeadLink)
		}
		tx.Lock([]objects.UserID{holder}, func(*store.User) {})
		tx.TakeCredential(hashSecret(link), store.Link, func(u objects.UserID) { taken = u })
		if err := tx.Flush(ctx); err != nil || taken == 0 {
			return cmp.Or[error](err, errDeadLink)
		}
		session = issue(tx, store.Credential{Kind: store.Session, User: taken, MayReset: true}, SessionLifetime)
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

// changeAccount is changeSettings for what a suspended account is refused.
func (s *Service) changeAccount(ctx context.Context, v Viewer, use func(*change, store.Account) error) error {
	return s.changeSettings(ctx, v, func(c *change) error {
		a, err := c.account(ctx)
		if err != nil {
			return err
		}
		return use(c, a)
	})
}

// account returns the viewer's account, unless it is suspended.
func (q *inquiry) account(ctx context.Context) (store.Account, error) {
	var a store.Account
	q.tx.Account(q.viewer.user, &a)
	switch err := q.tx.Flush(ctx); {
	case err != nil:
		return store.Account{}, err
	case a.ID == 0:
		return store.Account{}, errUnauthenticated
	case a.Suspended:
		return store.Account{}, errSuspended
	}
	return a, nil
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

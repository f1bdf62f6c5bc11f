package osn

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn/internal/password"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// resetWindow is how long a session that began with a link may set a password
// without the old one.
const resetWindow = 15 * time.Minute

var errSignedOut = &Error{Unauthenticated, "you are not signed in"}

// Account is a member with their standing on the site.
type Account struct {
	Member
	JoinedAt         time.Time
	Admin, Suspended bool
}

func accountOf(a store.Account) Account {
	return Account{
		Member:   Member{ID: a.PublicID, Handle: a.Handle, Name: a.Name, key: a.ID},
		JoinedAt: a.CreatedAt, Admin: a.Admin, Suspended: a.Suspended,
	}
}

// Session is a member's sign-in, as one request finds it. What a personal token
// may not do, such as changing the password, takes a Session and not a [Viewer].
type Session struct {
	// ID is the same as in [Snapshot.SignIns].
	ID      uuid.UUID
	Viewer  Viewer
	Account Account
	// MayReset says that it may set a password without the old one.
	HasPassword, MayReset bool

	hash         []byte
	passwordHash string
}

// Resume returns the session with this secret, in one round trip. A token is no session.
func (s *Service) Resume(ctx context.Context, session string) (Session, error) {
	var (
		hash = hashSecret(session)
		c    store.Credential
		a    store.Account
	)
	err := s.db.Once(ctx, func(tx *store.Tx) {
		tx.Credential(hash, func(found store.Credential) { c = found })
		tx.AccountOfCredential(hash, &a)
	})
	if err != nil || c.Kind != store.Session || a.ID == 0 || a.Suspended {
		return Session{}, cmp.Or[error](err, errSignedOut)
	}
	return Session{
		ID: c.PublicID, Viewer: Viewer{user: c.User, signedIn: c.CreatedAt}, Account: accountOf(a),
		HasPassword: s.passwordHash(a) != "", MayReset: c.MayReset && time.Since(c.CreatedAt) < resetWindow,
		hash: hash, passwordHash: a.PasswordHash,
	}, nil
}

// Session returns the viewer of [Service.Resume].
func (s *Service) Session(ctx context.Context, session string) (Viewer, error) {
	found, err := s.Resume(ctx, session)
	return found.Viewer, err
}

// NameSession records on which device a session is, for [Snapshot.SignIns].
func (s *Service) NameSession(ctx context.Context, session, device string) error {
	device, err := cleanLine("device", device)
	if err != nil {
		return err
	}
	return s.db.Once(ctx, func(tx *store.Tx) { tx.NameSession(hashSecret(session), device) })
}

// SignIns describes the viewer's sessions, newest first. Each is named for its device.
func (s *Snapshot) SignIns(ctx context.Context) ([]Token, error) {
	sessions, err := s.credentials(ctx, store.Session)
	slices.Reverse(sessions)
	return sessions, err
}

// EndSignIn ends one of the viewer's sessions. Any other id changes nothing.
func (s *Service) EndSignIn(ctx context.Context, v Viewer, id uuid.UUID) error {
	return s.changeSettings(ctx, v, func(c *change) error {
		c.tx.DeleteCredential(v.user, store.Session, id)
		return nil
	})
}

// ChangePassword replaces the password, and ends the member's links and other
// sessions. A wrong old password is [Denied].
func (s *Service) ChangePassword(ctx context.Context, session Session, old, secret string) error {
	if err := checkPassword(secret); err != nil {
		return err
	}
	if err := session.confirm(ctx, old); err != nil {
		return err
	}
	return s.setPassword(ctx, session, secret, false)
}

// ResetPassword is [Service.ChangePassword] with no old password, once, for a
// session that began with a link within 15 minutes. It also revokes the member's
// personal tokens, which whoever had the account may have made, and leaves them a notice.
func (s *Service) ResetPassword(ctx context.Context, session Session, secret string) error {
	if !session.MayReset {
		return denied("the time to choose a password without the old one is over; ask for a new sign-in link")
	}
	if err := checkPassword(secret); err != nil {
		return err
	}
	return s.setPassword(ctx, session, secret, true)
}

func (s *Service) setPassword(ctx context.Context, session Session, secret string, reset bool) error {
	hash, err := password.Hash(ctx, secret)
	if err != nil {
		return err
	}
	return s.changeSettings(ctx, session.Viewer, func(c *change) error {
		if err := c.stillHolds(ctx, session); err != nil {
			return err
		}
		c.tx.SavePassword(c.me.ID, hash)
		c.tx.KeepOnlySession(c.me.ID, session.hash)
		if reset {
			c.tx.DeletePersonalTokens(c.me.ID)
			notice(c.tx, c.me.ID, PasswordWasReset)
		}
		return nil
	})
}

// confirm checks the member's password.
func (s Session) confirm(ctx context.Context, secret string) error {
	if !s.HasPassword {
		return denied("this account has no password yet; ask for a sign-in link, and choose one")
	}
	matches, err := password.Matches(ctx, s.passwordHash, secret)
	if err != nil || matches {
		return err
	}
	return denied("that is not your current password")
}

// stillHolds checks, under the member's lock, that neither the session nor the
// password has changed since the request began.
func (c *change) stillHolds(ctx context.Context, session Session) error {
	lives := false
	c.tx.Credential(session.hash, func(store.Credential) { lives = true })
	a, err := c.account(ctx)
	switch {
	case err != nil:
		return err
	case !lives:
		return errSignedOut
	case a.PasswordHash != session.passwordHash:
		return denied("your password was changed a moment ago")
	}
	return nil
}

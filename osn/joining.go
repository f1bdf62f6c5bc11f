package osn

import (
	"cmp"
	"context"
	"strconv"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// invitationLifetime is how long an invitation works.
const invitationLifetime = 7 * 24 * time.Hour

// Entry is the way in which a visitor may join.
type Entry int

// The ways in.
const (
	NoEntry Entry = iota
	ByOpenSignUp
	ByInvitation
	AsFirstAdmin
)

var errNoEntry = &Error{Unauthenticated, "joining needs an invitation that still works"}

// SetUpInvitation returns the secret with which one person can join as the first
// admin, in place of any earlier one. On a site that has an account it returns "".
// It is for the operator's commands.
func (s *Service) SetUpInvitation(ctx context.Context) (invitation string, err error) {
	var inUse bool
	if err := s.db.Once(ctx, func(tx *store.Tx) { tx.AnyAccount(&inUse) }); err != nil || inUse {
		return "", err
	}
	invitation = newSecret("setup")
	return settled(invitation, s.db.Once(ctx, func(tx *store.Tx) {
		tx.InsertInvitation(uuid.New(), hashSecret(invitation), 0, "", linkLifetime)
	}))
}

// Entry says how the holder of an invitation, or of "", may join. It uses nothing up.
func (s *Service) Entry(ctx context.Context, invitation string) (entry Entry, err error) {
	err = s.db.Read(ctx, func(tx *store.Tx) error {
		entry, err = s.findEntry(ctx, tx, invitation, tx.Invitation)
		return err
	})
	return settled(entry, err)
}

func (s *Service) findEntry(ctx context.Context, tx *store.Tx, secret string, find func([]byte, func(store.Invitation))) (Entry, error) {
	if err := s.checkDemo(ctx, tx); err != nil {
		return NoEntry, err
	}
	var (
		invitation *store.Invitation
		open       string
		inUse      bool
	)
	find(hashSecret(secret), func(i store.Invitation) { invitation = &i })
	tx.SiteValue(tx.OpenSignUpName(), &open)
	tx.AnyAccount(&inUse)
	switch err := tx.Flush(ctx); {
	case err != nil:
		return NoEntry, err
	case invitation != nil && invitation.Maker != 0:
		return ByInvitation, nil
	case invitation != nil && !inUse:
		return AsFirstAdmin, nil
	case open == strconv.FormatBool(true):
		return ByOpenSignUp, nil
	}
	return NoEntry, nil
}

// Join creates an account with a password, and returns the secret of its first
// session. The invitation is used up only if that succeeds, and it alone says
// whether the member is an admin. With [NoEntry] the error is [Unauthenticated],
// whatever else is wrong, so a stranger learns nothing of the handles in use.
func (s *Service) Join(ctx context.Context, invitation string, m NewMember) (session string, err error) {
	if entry, err := s.Entry(ctx, invitation); entry == NoEntry {
		return "", cmp.Or[error](err, errNoEntry)
	}
	if err := cmp.Or(m.Check(), checkPassword(m.Password)); err != nil {
		return "", err
	}
	user, err := s.newUser(ctx, m)
	if err != nil {
		return "", err
	}
	err = s.db.Write(ctx, func(tx *store.Tx) error {
		entry, err := s.findEntry(ctx, tx, invitation, tx.TakeInvitation)
		if entry == NoEntry {
			return cmp.Or[error](err, errNoEntry)
		}
		user.Admin = entry == AsFirstAdmin
		member, err := insertUser(ctx, tx, user)
		if err != nil {
			return err
		}
		session = issue(tx, store.Credential{Kind: store.Session, User: member.key}, SessionLifetime)
		return nil
	})
	return settled(session, err)
}

// Invite lets an admin make the secret with which one person can join. The name
// is only a reminder of whom it is for. It replaces one that the admin made under
// the same [Viewer.Once] key, whose secret cannot be told again.
func (s *Service) Invite(ctx context.Context, v Viewer, name string) (invitation string, err error) {
	err = s.administer(ctx, v, func(c *change) error {
		name, err := cleanName("name", name)
		if err != nil {
			return err
		}
		id := uuid.New()
		if v.once != "" {
			id = uuid.NewSHA1(c.me.PublicID, []byte(v.once))
			c.tx.DeleteInvitation(id)
		}
		open := 0
		c.tx.Invitations(func(store.Invitation) { open++ })
		if err := c.tx.Flush(ctx); err != nil {
			return err
		}
		if open >= limits.Invitations {
			return pastLimit("at most %d invitations can be open; revoke one first", limits.Invitations)
		}
		invitation = newSecret("invitation")
		c.tx.InsertInvitation(id, hashSecret(invitation), c.me.ID, name, invitationLifetime)
		return nil
	})
	return settled(invitation, err)
}

// RevokeInvitation lets an admin end an invitation. An unknown id changes nothing.
func (s *Service) RevokeInvitation(ctx context.Context, v Viewer, id uuid.UUID) error {
	return s.administer(ctx, v, func(c *change) error {
		c.tx.DeleteInvitation(id)
		return nil
	})
}

// SetOpenSignUp lets an admin say whether anyone may join with no invitation.
func (s *Service) SetOpenSignUp(ctx context.Context, v Viewer, open bool) error {
	return s.administer(ctx, v, func(c *change) error {
		c.tx.SaveSiteValue(c.tx.OpenSignUpName(), strconv.FormatBool(open))
		return nil
	})
}

// Joining is who may join the site.
type Joining struct {
	OpenSignUp bool
	// Invitations are those that still work, newest first.
	Invitations []Invitation
}

// Invitation describes an invitation. The secret itself is not kept.
type Invitation struct {
	ID        uuid.UUID
	Name      string
	ExpiresAt time.Time
}

// Joining tells an admin who may join.
func (s *Snapshot) Joining(ctx context.Context) (Joining, error) {
	return serveAdmin(ctx, s, func() (Joining, error) {
		var (
			invitations []Invitation
			open        string
		)
		s.tx.SiteValue(s.tx.OpenSignUpName(), &open)
		s.tx.Invitations(func(i store.Invitation) {
			invitations = append(invitations, Invitation{ID: i.PublicID, Name: i.Name, ExpiresAt: i.ExpiresAt})
		})
		err := s.tx.Flush(ctx)
		return Joining{OpenSignUp: open == strconv.FormatBool(true), Invitations: invitations}, err
	})
}

package osn

import (
	"context"

	"github.com/lamplight/lamplight/osn/internal/store"
)

// ErrDemoOver says that a graph has been loaded into the demo, which makes it a site like any other.
var ErrDemoOver error = &Error{Denied, "accounts have been loaded into this site, so it is no longer a demo"}

var errNoDemo = &Error{Denied, "this site has real accounts, so it cannot be a demo"}

// Demo returns the site as a demo. If the site is empty, fill gives it content,
// all or nothing. If it has only the demo's accounts, it is left as it is. Any other
// site is [Denied], and is not changed.
//
// The demo's passwords are no secret. So they, and the sessions, tokens, invitations
// and accounts that come of them, work only on the returned Service, and only until
// the site gets a real account.
func (s *Service) Demo(ctx context.Context, fill func(*Service) error) (*Service, error) {
	demo := &Service{db: s.db.AsDemo(), demo: true}
	err := demo.db.Write(ctx, func(tx *store.Tx) error {
		var filled, loaded bool
		tx.Origins(&filled, &loaded)
		switch err := demo.checkDemo(ctx, tx); {
		case err != nil:
			return err
		case loaded && filled:
			return ErrDemoOver
		case loaded:
			return errNoDemo
		case filled:
			return nil
		}
		return fill(&Service{db: store.Within(tx), demo: true})
	})
	return settled(demo, err)
}

// DemoEnded reports whether this is a demo whose passwords no longer work, since the site has a real account.
func (s *Service) DemoEnded(ctx context.Context) (bool, error) {
	var inUse bool
	err := s.db.Read(ctx, func(tx *store.Tx) error {
		tx.AnyRealAccount(&inUse)
		return tx.Flush(ctx)
	})
	return settled(s.demo && inUse, err)
}

// checkDemo refuses to go on with a demo on a site that has a real account.
func (s *Service) checkDemo(ctx context.Context, tx *store.Tx) error {
	if !s.demo {
		return nil
	}
	var inUse bool
	tx.AnyRealAccount(&inUse)
	if err := tx.Flush(ctx); err != nil || !inUse {
		return err
	}
	return errNoDemo
}

package osn

import (
	"context"

	"github.com/lamplight/lamplight/osn/internal/store"
)

const addressName = "address"

// SetAddress records the URL at which the site is served, so that a command
// which runs beside the server can print links to it.
func (s *Service) SetAddress(ctx context.Context, url string) error {
	return s.db.Once(ctx, func(tx *store.Tx) { tx.SaveSiteValue(addressName, url) })
}

// Address returns the URL at which the site was last served, or "" if it never was.
func (s *Service) Address(ctx context.Context) (url string, err error) {
	err = s.db.Once(ctx, func(tx *store.Tx) { tx.SiteValue(addressName, &url) })
	return url, err
}

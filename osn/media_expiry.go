package osn

import (
	"context"

	"github.com/lamplight/lamplight/osn/internal/store"
)

// ClearExpiredUploads deletes a batch of the files that were uploaded and never
// posted. Nobody can read one that has expired, so this only frees space. Each
// upload does the same, so calling it now and then is enough.
func (s *Service) ClearExpiredUploads(ctx context.Context) error {
	const batch = 100
	return s.db.Once(ctx, func(tx *store.Tx) { tx.DeleteExpiredUploads(batch) })
}

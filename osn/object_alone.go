package osn

import (
	"context"

	"github.com/google/uuid"
)

// Object is [Snapshot.Object] for a caller who reads nothing else.
func (s *Service) Object(ctx context.Context, v Viewer, id uuid.UUID) (o Object, err error) {
	err = s.Read(ctx, v, func(snap *Snapshot) error {
		o, err = snap.Object(ctx, id)
		return err
	})
	return o, err
}

package osn

import (
	"context"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
)

// Options is what the viewer may do to an object.
type Options struct {
	// Respond stands for answering, liking, tagging and reporting, which all who see
	// an object may, and for relabelling it if it is theirs.
	Respond                   bool
	Edit, Delete, AddLocation bool
}

// Options returns what the viewer may do to each object, and nothing for one that
// is not visible or while viewing as someone else. Each change is still decided anew
// when it is made. Apps are denied.
func (s *Snapshot) Options(ctx context.Context, objs []Object) ([]Options, error) {
	if s.viewer.as != nil {
		return make([]Options, len(objs)), nil
	}
	return serveInPerson(s, func() ([]Options, error) {
		nodes, err := s.visibleNodes(ctx, objs)
		return mapped(nodes, func(n *node) Options {
			if n == nil {
				return Options{}
			}
			path := n.path()
			return Options{
				Respond:     true,
				Edit:        s.monitor.Edit(path).Granted(),
				Delete:      s.monitor.Delete(path).Granted(),
				AddLocation: s.monitor.AddLocation(path, labels.Public(labels.Location)).Granted(),
			}
		}), err
	})
}

// PostIDs returns the id of the post that each object is or hangs under, and
// uuid.Nil for an object that is not visible.
func (s *Snapshot) PostIDs(ctx context.Context, objs []Object) ([]uuid.UUID, error) {
	return serve(s, func() ([]uuid.UUID, error) {
		nodes, err := s.visibleNodes(ctx, objs)
		return mapped(nodes, func(n *node) uuid.UUID {
			if n == nil {
				return uuid.Nil
			}
			return n.post().PublicID
		}), err
	})
}

package osn

import (
	"context"
	"errors"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Object returns the object with this id. A hidden object and an absent one
// both give [ErrNotFound].
func (s *Snapshot) Object(ctx context.Context, id uuid.UUID) (Object, error) {
	return serve(s, func() (Object, error) {
		shown, err := s.visibleObject(ctx, id)
		if err != nil {
			return Object{}, err
		}
		if shown == nil {
			return Object{}, ErrNotFound
		}
		return *shown, nil
	})
}

// Object is [Snapshot.Object] for a caller who reads nothing else. For a member in
// person, a post or copy with a short text and no files takes one round trip.
func (s *Service) Object(ctx context.Context, v Viewer, id uuid.UUID) (o Object, err error) {
	use := func(snap *Snapshot) error {
		o, err = snap.Object(ctx, id)
		return err
	}
	if v.inPerson() == nil {
		if err := read(ctx, s.db.Glance, v, use); !errors.Is(err, store.ErrMore) {
			return settled(o, err)
		}
	}
	err = s.Read(ctx, v, use)
	return settled(o, err)
}

// WallPosts returns, for each member, the post with this id if it is visible
// and on their wall, and otherwise nil.
func (s *Snapshot) WallPosts(ctx context.Context, members []Member, id uuid.UUID) ([]*Object, error) {
	return serve(s, func() ([]*Object, error) {
		shown, err := s.visibleObject(ctx, id)
		return mapped(members, func(m Member) *Object {
			if shown == nil || !shown.Type.IsPost() || shown.node.Owner != m.key {
				return nil
			}
			return shown
		}), err
	})
}

func (s *Snapshot) visibleObject(ctx context.Context, id uuid.UUID) (*Object, error) {
	found, err := s.find(ctx, id)
	if err != nil {
		return nil, err
	}
	shown, err := s.showVisible(ctx, found)
	if err != nil {
		return nil, err
	}
	return shown[0], nil
}

// Parents returns what each object hangs under, or nil for a post.
func (s *Snapshot) Parents(ctx context.Context, objs []Object) ([]*Object, error) {
	return s.related(ctx, objs, func(n *node) *node { return n.parent })
}

// Sources returns what each object is a copy of, or nil where it is no copy or
// the viewer may not read the source itself.
func (s *Snapshot) Sources(ctx context.Context, objs []Object) ([]*Object, error) {
	return s.related(ctx, objs, func(n *node) *node { return n.source })
}

// related shows, for each object that is visible, the one that pick leads to.
func (s *Snapshot) related(ctx context.Context, objs []Object, pick func(*node) *node) ([]*Object, error) {
	return serve(s, func() ([]*Object, error) {
		nodes, err := s.visibleNodes(ctx, objs)
		if err != nil {
			return nil, err
		}
		for i, n := range nodes {
			if n != nil {
				nodes[i] = pick(n)
			}
		}
		return s.showVisible(ctx, nodes)
	})
}

// Owners returns whose each object is. It is nil only for an object that another
// member obtained, or for one from before the snapshot if a block has come between since.
func (s *Snapshot) Owners(ctx context.Context, objs []Object) ([]*Member, error) {
	return s.membersBehind(ctx, objs, func(n *node) objects.UserID { return n.Owner })
}

// Authors returns who made each object, or nil across a block.
func (s *Snapshot) Authors(ctx context.Context, objs []Object) ([]*Member, error) {
	return s.membersBehind(ctx, objs, func(n *node) objects.UserID { return n.Author })
}

// OriginalOwners returns who owns the original of each copy, or nil for what is no copy.
func (s *Snapshot) OriginalOwners(ctx context.Context, objs []Object) ([]*Member, error) {
	return s.membersBehind(ctx, objs, func(n *node) objects.UserID {
		if n.source == nil {
			return 0
		}
		return n.original().Owner
	})
}

// membersBehind needs no new decision on the objects: who is behind one never
// changes, and was disclosed with it.
func (s *Snapshot) membersBehind(ctx context.Context, objs []Object, who func(*node) objects.UserID) ([]*Member, error) {
	return serve(s, func() ([]*Member, error) {
		return s.members(ctx, mapped(objs, func(o Object) objects.UserID {
			if o.node == nil || o.node.inquiry.viewer.user != s.viewer.user {
				return 0
			}
			return who(o.node)
		}))
	})
}

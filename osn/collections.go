package osn

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Collection is an album that fills itself by rules, as one viewer may know it. They
// know of it if its label admits them, or if they hold a right on it.
type Collection struct {
	ID    uuid.UUID
	Name  string
	Owner Member
	// Snapshot says that its items are fixed each time that a snapshot is taken.
	Snapshot  bool
	Holds     Holding
	CreatedAt time.Time
	// Readable says that its label admits the viewer. Otherwise it shows them no items.
	Readable bool
	// Right is the viewer's. Only a member in person has any.
	Right CollectionRight
	// Audience is set only for the owner.
	Audience *Audience
}

// NewCollection is a collection to create.
type NewCollection struct {
	// Name is unique among its owner's without case, and is not that of a base relation.
	Name     string
	Audience Audience
	Snapshot bool
	// Rules are added as by [Service.AddCollectionRules]. If one is refused, nothing is made.
	Rules []string
}

// CreateCollection gives the viewer a new collection. It heeds [Viewer.Once].
func (s *Service) CreateCollection(ctx context.Context, v Viewer, asked NewCollection) (Collection, error) {
	fresh := newCollectionID(v)
	var made Collection
	err := s.changeSettings(ctx, v, func(c *change) error {
		id, err := c.earlierCollection(ctx, fresh)
		if err != nil {
			return err
		}
		row, err := only(c.findCollections(ctx, id))
		if err == nil && row == nil {
			row, err = c.createCollection(ctx, id, asked)
		}
		if err == nil {
			made = c.collectionOf(row)
		}
		return err
	})
	return settled(made, err)
}

// newCollectionID returns an id whose first half comes from [Viewer.Once], if that is set. The
// other is random: rules name a collection by its id, which must not come back once it is deleted.
func newCollectionID(v Viewer) uuid.UUID {
	id := uuid.New()
	if v.once != "" {
		hash := uuid.NewHash(sha256.New(), uuid.Nil, fmt.Appendf(nil, "collection %d %s", v.user, v.once), 4)
		copy(id[:onceBytes], hash[:])
	}
	return id
}

const onceBytes = 8

// earlierCollection returns the id of the viewer's collection that the same request has made, or else id.
func (c *change) earlierCollection(ctx context.Context, id uuid.UUID) (uuid.UUID, error) {
	c.tx.CollectionsOf([]objects.UserID{c.me.ID}, func(row *store.Collection) {
		if bytes.HasPrefix(row.ID[:], id[:onceBytes]) {
			id = row.ID
		}
	})
	err := c.tx.Flush(ctx)
	return id, err
}

func (c *change) createCollection(ctx context.Context, id uuid.UUID, asked NewCollection) (*store.Collection, error) {
	label, err := c.label(asked.Audience, labels.Text)
	if err != nil {
		return nil, err
	}
	row := &store.Collection{ID: id, Owner: c.me.ID, Label: label, Snapshot: asked.Snapshot}
	others, err := c.nameCollection(ctx, row, asked.Name)
	if err != nil {
		return nil, err
	}
	if len(others) >= limits.Collections {
		return nil, pastLimit("a member has at most %d collections", limits.Collections)
	}
	c.tx.SaveCollection(row)
	if _, err := c.addCollectionRules(ctx, row, asked.Rules); err != nil {
		return nil, err
	}
	return only(c.findCollections(ctx, id))
}

// nameCollection gives row a name that is free, and returns the viewer's other collections.
func (c *change) nameCollection(ctx context.Context, row *store.Collection, name string) ([]*store.Collection, error) {
	name, err := cleanName("collection's name", name)
	if err != nil {
		return nil, err
	}
	row.Name, row.Folded = name, words.WithoutCase(name)
	if isBaseRelation(row.Folded) {
		return nil, badInput("%s has a meaning of its own in rules; choose another name", quote(name))
	}
	var others []*store.Collection
	c.tx.CollectionsOf([]objects.UserID{c.me.ID}, func(other *store.Collection) {
		if other.ID != row.ID {
			others = append(others, other)
		}
	})
	if err := c.tx.Flush(ctx); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(others, func(other *store.Collection) bool { return other.Folded == row.Folded }); i >= 0 {
		return nil, badInput("you already have a collection called %s", quote(others[i].Name))
	}
	return others, nil
}

// CollectionChange is a change to a collection. What is nil stays as it is.
type CollectionChange struct {
	Name     *string
	Audience *Audience
}

// ChangeCollection renames or relabels one of the viewer's collections. Rules that name it follow
// it, but those that look for its old name at a variable peer no longer find it.
func (s *Service) ChangeCollection(ctx context.Context, v Viewer, id uuid.UUID, to CollectionChange) (Collection, error) {
	var changed Collection
	err := s.changeOwnCollection(ctx, v, id, func(c *change, row *store.Collection) (err error) {
		if to.Audience != nil {
			if row.Label, err = c.label(*to.Audience, labels.Text); err != nil {
				return err
			}
		}
		if to.Name != nil {
			if _, err := c.nameCollection(ctx, row, *to.Name); err != nil {
				return err
			}
		}
		c.tx.SaveCollection(row)
		changed = c.collectionOf(row)
		return nil
	})
	return settled(changed, err)
}

// DeleteCollection deletes one of the viewer's collections with its rules and rights. Its items stay where they are.
func (s *Service) DeleteCollection(ctx context.Context, v Viewer, id uuid.UUID) error {
	return s.changeOwnCollection(ctx, v, id, func(c *change, row *store.Collection) error {
		c.tx.DeleteCollection(row)
		return nil
	})
}

func (s *Service) changeOwnCollection(ctx context.Context, v Viewer, id uuid.UUID, use func(*change, *store.Collection) error) error {
	return s.changeCollection(ctx, v, id, NoRight, func(c *change, row *store.Collection) error {
		if row.Owner != c.me.ID {
			return denied("not allowed: only its owner can rename, relabel or delete a collection")
		}
		return use(c, row)
	})
}

// changeCollection runs a change that no app may make, with the viewer and the collection's
// owner locked. The viewer knows of the collection, and holds at least the right that is needed.
func (s *Service) changeCollection(
	ctx context.Context, v Viewer, id uuid.UUID, needed CollectionRight, use func(*change, *store.Collection) error,
) error {
	return s.changeRules(ctx, v, func(c *change) error {
		row, err := c.lockCollection(ctx, id)
		if err == nil {
			err = c.requireRight(row, needed)
		}
		if err != nil {
			return err
		}
		return use(c, row)
	})
}

package osn

import (
	"context"
	"math/bits"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// CreateGroup gives the viewer a new, empty group. Names compare without case.
func (s *Service) CreateGroup(ctx context.Context, v Viewer, name string) error {
	return s.changeSettings(ctx, v, func(c *change) error {
		var used labels.Groups
		for _, g := range c.facts.groups {
			used |= labels.Group(g.Bit)
		}
		return c.nameGroup(bits.TrailingZeros64(uint64(^used)), name)
	})
}

// RenameGroup renames one of the viewer's groups. Its members and labels stay.
func (s *Service) RenameGroup(ctx context.Context, v Viewer, name, to string) error {
	return s.changeGroup(ctx, v, name, func(c *change, g store.Group) error { return c.nameGroup(g.Bit, to) })
}

// DeleteGroup deletes one of the viewer's groups, and takes it out of every
// label. That can only narrow an audience. But the group's precision rules go too, so
// its members may then see locations more exactly: [Snapshot.Effect] says who.
func (s *Service) DeleteGroup(ctx context.Context, v Viewer, name string) error {
	return s.changeGroup(ctx, v, name, func(c *change, g store.Group) error {
		c.tx.DeleteGroup(g)
		return nil
	})
}

func (s *Service) changeGroup(ctx context.Context, v Viewer, name string, use func(*change, store.Group) error) error {
	return s.changeSettings(ctx, v, func(c *change) error {
		g, err := c.facts.groups.changeable(name)
		if err != nil {
			return err
		}
		return use(c, g)
	})
}

// changeable finds a group that can be renamed or deleted.
func (l groupList) changeable(name string) (store.Group, error) {
	g, exists := l.find(name)
	switch {
	case !exists:
		return store.Group{}, errNoGroup(name)
	case g == friendsGroup:
		return store.Group{}, badInput("the group %q cannot be renamed or deleted", FriendsGroup)
	}
	return g, nil
}

func (c *change) nameGroup(bit int, name string) error {
	name, err := cleanName("group's name", name)
	if err != nil {
		return err
	}
	if other, exists := c.facts.groups.find(name); exists && other.Bit != bit {
		return badInput("you already have a group called %s", quote(other.Name))
	}
	if bit > limits.Groups {
		return pastLimit("a member has at most %d groups besides %q", limits.Groups, FriendsGroup)
	}
	c.tx.SaveGroup(store.Group{Owner: c.me.ID, Bit: bit, Name: name, Folded: words.WithoutCase(name)})
	return nil
}

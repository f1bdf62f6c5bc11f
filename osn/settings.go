package osn

import (
	"context"

	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/internal/zones"
	"github.com/lamplight/lamplight/labels"
)

// Settings are a member's own choices. Nobody else sees them.
type Settings struct {
	// Groups has [FriendsGroup] first, and the others by name.
	Groups []string
	// DefaultClearance is what a new friend gets.
	DefaultClearance Clearance
	// WallWriters are the friends who may write on the member's wall.
	WallWriters Audience
	// FriendList is who may see the member's friends.
	FriendList Audience
	// AppCeiling is the highest level of theirs that other people's apps read.
	AppCeiling labels.Level
	// TimeZone is the IANA name of the zone in which they read times, or empty
	// until they choose one.
	TimeZone string
}

// Settings returns the viewer's settings.
func (s *Snapshot) Settings(ctx context.Context) (Settings, error) {
	return serve(s, func() (Settings, error) {
		s.facts.wantGroups()
		me, err := s.self(ctx)
		if err != nil {
			return Settings{}, err
		}
		return Settings{
			Groups:           s.groupNames(^labels.Groups(0)),
			DefaultClearance: s.clearanceOf(me.Default),
			WallWriters:      s.audienceOf(me.Wall),
			FriendList:       s.audienceOf(me.List),
			AppCeiling:       me.AppCeiling,
			TimeZone:         me.TimeZone,
		}, nil
	})
}

// SetDefaultClearance sets what the viewer's future friends get.
func (s *Service) SetDefaultClearance(ctx context.Context, v Viewer, clearance Clearance) error {
	return s.saveSettings(ctx, v, func(c *change) error {
		label, err := c.clearance(&clearance)
		c.me.Default = valueOr(label, c.me.Default)
		return err
	})
}

// SetWallWriters sets which friends may write on the viewer's wall. Unclassified
// means all friends; strangers never may.
func (s *Service) SetWallWriters(ctx context.Context, v Viewer, audience Audience) error {
	return s.saveSettings(ctx, v, func(c *change) (err error) {
		c.me.Wall, err = c.label(audience, labels.Text)
		return err
	})
}

// SetFriendListAudience sets who may see the viewer's friends.
func (s *Service) SetFriendListAudience(ctx context.Context, v Viewer, audience Audience) error {
	return s.saveSettings(ctx, v, func(c *change) (err error) {
		c.me.List, err = c.label(audience, labels.Text)
		return err
	})
}

// SetAppCeiling sets the highest level of the viewer's that other people's apps may read.
func (s *Service) SetAppCeiling(ctx context.Context, v Viewer, level labels.Level) error {
	return s.saveSettings(ctx, v, func(c *change) error {
		c.me.AppCeiling = level
		return checkLevel(level)
	})
}

// SetTimeZone sets the viewer's time zone by its IANA name, such as Europe/Rome.
func (s *Service) SetTimeZone(ctx context.Context, v Viewer, zone string) error {
	if _, ok := zones.Find(zone); !ok {
		return badInput("%s is not a time zone: use a name like Europe/Rome", quote(zone))
	}
	return s.saveSettings(ctx, v, func(c *change) error {
		c.me.TimeZone = zone
		return nil
	})
}

// SetName sets the viewer's display name, which every member can see and search for.
func (s *Service) SetName(ctx context.Context, v Viewer, name string) error {
	name, err := cleanName("name", name)
	if err != nil {
		return err
	}
	return s.changeSettings(ctx, v, func(c *change) error {
		c.tx.SaveName(c.me.ID, name, words.Of(c.me.Handle+" "+name))
		return nil
	})
}

// saveSettings stores what set does to c.me, unless it fails.
func (s *Service) saveSettings(ctx context.Context, v Viewer, set func(*change) error) error {
	return s.changeSettings(ctx, v, func(c *change) error {
		if err := set(c); err != nil {
			return err
		}
		c.tx.SaveSettings(c.me)
		return nil
	})
}

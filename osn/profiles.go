package osn

import (
	"context"
	"slices"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// ProfileField names a field of a profile, as the API does.
type ProfileField string

// The fields of a profile. Each holds free text, under a label of its own.
const (
	About        ProfileField = "ABOUT"
	Birthday     ProfileField = "BIRTHDAY"
	Age          ProfileField = "AGE"
	Gender       ProfileField = "GENDER"
	Region       ProfileField = "REGION"
	Languages    ProfileField = "LANGUAGES"
	Hobbies      ProfileField = "HOBBIES"
	Education    ProfileField = "EDUCATION"
	Work         ProfileField = "WORK"
	Relationship ProfileField = "RELATIONSHIP"
)

var profileFields = []ProfileField{About, Birthday, Age, Gender, Region, Languages, Hobbies, Education, Work, Relationship}

// Profile holds the fields that are filled in and that the viewer may read.
type Profile map[ProfileField]ProfileEntry

// ProfileEntry is the content of a field.
type ProfileEntry struct {
	Value string
	// Audience is set only for the owner.
	Audience *Audience
}

// Profiles returns each member's profile.
func (s *Snapshot) Profiles(ctx context.Context, members []Member) ([]Profile, error) {
	return serve(s, func() ([]Profile, error) {
		var fields []store.ProfileField
		s.tx.ProfileFields(keysOf(members), func(f store.ProfileField) { fields = append(fields, f) })
		profiles := map[objects.UserID]Profile{}
		for _, m := range members {
			profiles[m.key] = Profile{}
			s.wantLabelsOf(m.key)
			if m.key == s.viewer.user {
				s.facts.wantGroups()
			}
		}
		if err := s.facts.load(ctx); err != nil {
			return nil, err
		}
		for _, f := range fields {
			if f.Value == "" || !s.monitor.ReadPersonal(f.Owner, f.Label).Granted() {
				continue
			}
			entry := ProfileEntry{Value: f.Value}
			if f.Owner == s.viewer.user {
				entry.Audience = new(s.audienceOf(f.Label))
			}
			profiles[f.Owner][ProfileField(f.Field)] = entry
		}
		return mapped(members, func(m Member) Profile { return profiles[m.key] }), nil
	})
}

// newFieldLabel is for the owner alone. Its level is within the usual ceiling of
// their own apps, and above that of other people's.
var newFieldLabel = labels.OSL{Level: labels.Medium, Type: labels.Text}

// SetProfileField changes a field of the viewer's profile, and returns the viewer.
// A nil value keeps the value, and a nil audience the label; a new field is then
// for the viewer alone. Emptying a field with no audience makes it new again.
func (s *Service) SetProfileField(ctx context.Context, v Viewer, field ProfileField, value *string, audience *Audience) (Member, error) {
	if !slices.Contains(profileFields, field) {
		return Member{}, badInput("%s is not a field of a profile", quote(string(field)))
	}
	if err := checkText("value", valueOr(value, ""), limits.TextLength); err != nil {
		return Member{}, err
	}
	var me Member
	err := s.changeSettings(ctx, v, func(c *change) error {
		me = memberOf(c.me)
		stored := store.ProfileField{Owner: c.me.ID, Field: string(field), Label: newFieldLabel}
		c.tx.ProfileFields([]objects.UserID{c.me.ID}, func(f store.ProfileField) {
			if f.Field == stored.Field {
				stored = f
			}
		})
		err := c.tx.Flush(ctx)
		if err == nil && audience != nil {
			stored.Label, err = c.label(*audience, labels.Text)
		}
		if err != nil {
			return err
		}
		stored.Value = valueOr(value, stored.Value)
		if stored.Value == "" && audience == nil {
			c.tx.DeleteProfileField(stored)
		} else {
			c.tx.SaveProfileField(stored)
		}
		return nil
	})
	return settled(me, err)
}

package osn

import (
	"context"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// pictureField holds the label of a profile picture. It never has a value.
const pictureField = "PICTURE"

// Picture is a member's profile picture. It has a label of its own, as a field has.
type Picture struct {
	Media
	// Audience is set only for the owner.
	Audience *Audience
}

// Pictures returns each member's picture, or nil if there is none that the viewer may see.
func (s *Snapshot) Pictures(ctx context.Context, members []Member) ([]*Picture, error) {
	return serve(s, func() ([]*Picture, error) { return s.pictures(ctx, keysOf(members)) })
}

func (q *inquiry) pictures(ctx context.Context, members []objects.UserID) ([]*Picture, error) {
	if len(members) == 0 || q.viewer.IsApp() {
		return make([]*Picture, len(members)), nil
	}
	files, labelled := map[objects.UserID]store.Media{}, map[objects.UserID]labels.OSL{}
	q.tx.Pictures(members, func(m store.Media) { files[m.Wall] = m })
	q.tx.ProfileLabels(members, pictureField, func(owner objects.UserID, label labels.OSL) { labelled[owner] = label })
	for _, member := range members {
		q.wantLabelsOf(member)
		if member == q.viewer.user {
			q.facts.wantGroups()
		}
	}
	if err := q.facts.load(ctx); err != nil {
		return nil, err
	}
	return mapped(members, func(member objects.UserID) *Picture {
		file, exists := files[member]
		label, isLabelled := labelled[member]
		if !exists || !isLabelled || !q.monitor.ReadPersonal(member, label).Granted() {
			return nil
		}
		picture := &Picture{Media: mediaOf(file)}
		if member == q.viewer.user {
			picture.Audience = new(q.audienceOf(label))
		}
		return picture
	}), nil
}

// SetPicture makes an uploaded photo the viewer's profile picture, and deletes
// the one before. With uuid.Nil the picture stays, and only its audience changes.
func (s *Service) SetPicture(ctx context.Context, v Viewer, upload uuid.UUID, audience Audience) error {
	return s.changeSettings(ctx, v, func(c *change) error {
		label, err := c.label(audience, labels.Text)
		if err != nil {
			return err
		}
		c.tx.SaveProfileField(store.ProfileField{Owner: c.me.ID, Field: pictureField, Label: label})
		if upload == uuid.Nil {
			return nil
		}
		file, err := only(c.sentFiles(ctx, []uuid.UUID{upload}))
		switch {
		case err != nil || file.IsPicture():
			return err
		case !file.IsUpload:
			return errNoUpload(upload)
		case mediaOf(file).IsVideo():
			return badInput("a profile picture is a photo, not a video")
		}
		c.tx.DeletePicture(c.me.ID)
		c.tx.MakePicture(file)
		return nil
	})
}

// RemovePicture deletes the viewer's profile picture, if they have one.
func (s *Service) RemovePicture(ctx context.Context, v Viewer) error {
	return s.changeSettings(ctx, v, func(c *change) error {
		c.tx.DeletePicture(c.me.ID)
		c.tx.DeleteProfileField(store.ProfileField{Owner: c.me.ID, Field: pictureField})
		return nil
	})
}

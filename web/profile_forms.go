package web

import (
	"cmp"
	"context"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

func (p *Pages) showProfileForms(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, profileForms(c, "", ""))
}

// profileForms shows each form as it is stored, but the one called sent as it was typed.
func profileForms(c *gin.Context, sent, refused string) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		me, err := snap.Me(ctx)
		if err != nil {
			return nil, err
		}
		settings, settingsErr := snap.Settings(ctx)
		fields, fieldsErr := view.Fields(ctx, snap, me)
		page := ui.ProfileForms{Frame: frame, Name: me.Name, ZoneName: settings.TimeZone, Sent: sent, Refused: refused}
		var pictureErr error
		page.Picture, pictureErr = pictureForm(ctx, snap, me)
		switch sent {
		case "picture":
			upload, _ := uploadsOf(c)
			page.Picture.Upload.Kept, page.Picture.Picker = upload.Kept, audience.ReadPicker(audience.Field, c.Request.PostForm)
		case "name":
			page.Name = field(c, "name")
		}
		page.Picture.Picker.Offer(settings.Groups)
		for _, f := range fields {
			form := ui.FieldForm{Field: f, Text: f.Value, Picker: pickerOn(f.Audience)}
			if sent == f.Slug() {
				form.Text, form.Picker, form.Refused = typedText(c), audience.ReadPicker(audience.Field, c.Request.PostForm), refused
			}
			form.Picker.Offer(settings.Groups)
			page.Fields = append(page.Fields, form)
		}
		return page, cmp.Or(settingsErr, fieldsErr, pictureErr)
	}
}

func pictureForm(ctx context.Context, snap *osn.Snapshot, me osn.Member) (ui.PictureForm, error) {
	var now *osn.Audience
	pictures, err := snap.Pictures(ctx, []osn.Member{me})
	if err == nil && pictures[0] != nil {
		now = pictures[0].Audience
	}
	return ui.PictureForm{Upload: ui.Upload{Picture: true}, Picker: pickerOn(now), Audience: audience.Describe(audience.Field, now)}, err
}

// pickerOn returns the picker of a part of a profile, starting from its audience if it has one.
func pickerOn(now *osn.Audience) audience.Picker {
	picker := audience.NewPicker(audience.Field)
	if now == nil {
		return picker
	}
	return picker.Showing(*now)
}

// saved ends the request of the profile's form called sent.
func (p *Pages) saved(c *gin.Context, viewer osn.Viewer, sent string, err error) error {
	return p.goOn(c, viewer, err, "/profile?did=save", func(advice string) loader { return profileForms(c, sent, advice) })
}

func (p *Pages) setName(c *gin.Context, viewer osn.Viewer) error {
	return p.saved(c, viewer, "name", p.service.SetName(c.Request.Context(), viewer, field(c, "name")))
}

func (p *Pages) setZone(c *gin.Context, viewer osn.Viewer) error {
	return p.saved(c, viewer, "zone", p.service.SetTimeZone(c.Request.Context(), viewer, field(c, "zone")))
}

// setPicture saves the newest file of the form with its audience or, with no file, the audience alone.
func (p *Pages) setPicture(c *gin.Context, viewer osn.Viewer) error {
	upload, uploadErr := uploadsOf(c)
	chosen, err := audience.ReadPicker(audience.Field, c.Request.PostForm).Chosen()
	if err = cmp.Or(uploadErr, err); err == nil {
		var file uuid.UUID
		if n := len(upload.IDs); n > 0 {
			file = upload.IDs[n-1]
		}
		err = p.service.SetPicture(c.Request.Context(), viewer, file, chosen)
	}
	return p.saved(c, viewer, "picture", err)
}

func (p *Pages) removePicture(c *gin.Context, viewer osn.Viewer) error {
	return p.saved(c, viewer, "picture", p.service.RemovePicture(c.Request.Context(), viewer))
}

// setProfileField saves a field with its audience. No text empties the field.
func (p *Pages) setProfileField(c *gin.Context, viewer osn.Viewer) error {
	which, ok := view.FieldNamed(c.Param("field"))
	if !ok {
		return osn.ErrNotFound
	}
	var (
		value  = strings.TrimSpace(typedText(c))
		chosen *osn.Audience
		err    error
	)
	if value != "" {
		chosen = &osn.Audience{}
		*chosen, err = audience.ReadPicker(audience.Field, c.Request.PostForm).Chosen()
	}
	if err == nil {
		_, err = p.service.SetProfileField(c.Request.Context(), viewer, which, &value, chosen)
	}
	return p.saved(c, viewer, c.Param("field"), err)
}

package web

import (
	"cmp"
	"context"
	"net/http"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/zones"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/locations"
	"github.com/lamplight/lamplight/web/internal/place"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

func (p *Pages) showPlaces(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, placesPage(objectID(c), c.Query("after"), place.NewForm(), ""))
}

func placesPage(id uuid.UUID, after string, form place.Form, refused string) loader {
	return aboutTarget(id, func(ctx context.Context, snap *osn.Snapshot, about ui.About) (ui.Page, error) {
		form.Audience = form.Audience.On(id)
		here := about.Target.URL("places")
		places, err := view.Attachments(ctx, snap, about.Target.Object, labels.Location, here, after)
		err = cmp.Or(err, offerGroupsTo(ctx, snap, &form.Audience))
		if err == nil && about.Target.AddLocation {
			var rules osn.PrecisionRules
			rules, err = snap.PrecisionRules(ctx)
			form.Standing = &locations.Standing{Default: locations.Sight(rules.Default), Rules: len(rules.Own)}
		}
		return ui.Places{
			About: about, Places: places.Items, Form: form, Refused: refused,
			Paging: view.PagingOf(here, after, places),
		}, err
	})
}

func (p *Pages) addPlace(c *gin.Context, viewer osn.Viewer) error {
	target, err := p.target(c, viewer)
	if err != nil {
		return err
	}
	form, err := p.readPlace(c, viewer)
	if err != nil {
		return err
	}
	id := target.Object.ID
	return p.goOn(c, viewer, p.locate(c, viewer, id, form), target.Home, func(advice string) loader { return placesPage(id, "", form, advice) })
}

// readPlace returns the place that was sent, with the viewer's time zone if it has a time.
func (p *Pages) readPlace(c *gin.Context, viewer osn.Viewer) (place.Form, error) {
	ctx, form := c.Request.Context(), place.ReadForm(c.Request.PostForm)
	if form.When == "" {
		return form, nil
	}
	err := p.service.Read(ctx, viewer, func(snap *osn.Snapshot) error {
		settings, err := snap.Settings(ctx)
		form.Zone, _ = zones.Find(settings.TimeZone)
		return err
	})
	return form, err
}

// locate adds the form's place to a post or a comment.
func (p *Pages) locate(c *gin.Context, viewer osn.Viewer, on uuid.UUID, form place.Form) error {
	where, chosen, err := form.Chosen()
	if err == nil {
		_, err = p.service.AddLocation(c.Request.Context(), once(c, viewer, "place"), on, where, chosen)
	}
	return err
}

package web

import (
	"context"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/collections"
	"github.com/lamplight/lamplight/web/internal/ui"
)

func (p *Pages) showNewCollection(c *gin.Context, viewer osn.Viewer) error {
	fresh := ui.NewCollection{Recipe: collections.ReadRecipe(c.Request.URL.Query()), Picker: audience.NewPicker(audience.Field)}
	return p.show(c, viewer, http.StatusOK, newCollectionPage(fresh))
}

func newCollectionPage(start ui.NewCollection) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		page := start
		page.Frame, page.Recipe.OrNone = frame, true
		err := page.Recipe.Offer(ctx, snap)
		if err == nil {
			err = offerGroupsTo(ctx, snap, &page.Picker)
		}
		return page, err
	}
}

func (p *Pages) createCollection(c *gin.Context, viewer osn.Viewer) error {
	ctx, form := c.Request.Context(), c.Request.PostForm
	sent := ui.NewCollection{
		Name: field(c, "name"), Snapshot: field(c, "snapshot") != "",
		Recipe: collections.ReadRecipe(form), Picker: audience.ReadPicker(audience.Field, form),
	}
	asked := osn.NewCollection{Name: strings.TrimSpace(sent.Name), Snapshot: sent.Snapshot}
	var err error
	if asked.Audience, err = sent.Picker.Chosen(); err == nil {
		asked.Rules, err = p.recipeRules(ctx, viewer, sent.Recipe, func(_ *osn.Snapshot, me osn.Member) (osn.Collection, error) {
			return osn.Collection{Name: asked.Name, Owner: me, Snapshot: asked.Snapshot}, nil
		})
	}
	var made osn.Collection
	if err == nil {
		made, err = p.service.CreateCollection(ctx, once(c, viewer, "collection"), asked)
	}
	next := collections.URL(made.ID)
	if sent.Recipe.IsNone() {
		next += "/rules/new"
	}
	return p.goOn(c, viewer, withoutPlace(err), next, func(advice string) loader {
		sent.Refused = advice
		return newCollectionPage(sent)
	})
}

func (p *Pages) showCollectionSettings(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, collectionSettingsPage(c, ui.CollectionSettings{}))
}

// collectionSettingsPage shows each form as it is stored, but one that start has refused as it was sent.
func collectionSettingsPage(c *gin.Context, start ui.CollectionSettings) loader {
	return inCollection(c, osn.NoRight, func(ctx context.Context, snap *osn.Snapshot, in ui.InCollection) (ui.Page, error) {
		if !in.Collection.Mine() {
			return nil, &osn.Error{Code: osn.Denied, Message: "only its owner can rename, relabel or delete a collection"}
		}
		page := start
		page.InCollection = in
		if page.NameRefused == "" {
			page.Name = in.Collection.Name
		}
		if page.AudienceRefused == "" {
			page.Picker = pickerOn(in.Collection.Audience)
		}
		err := offerGroupsTo(ctx, snap, &page.Picker)
		return page, err
	})
}

func (p *Pages) relabelCollection(c *gin.Context, viewer osn.Viewer) error {
	picker := audience.ReadPicker(audience.Field, c.Request.PostForm)
	chosen, err := picker.Chosen()
	if err == nil {
		_, err = p.service.ChangeCollection(c.Request.Context(), viewer, objectID(c), osn.CollectionChange{Audience: &chosen})
	}
	return p.goOn(c, viewer, err, collectionPage(c, "/settings?did=save"), func(advice string) loader {
		return collectionSettingsPage(c, ui.CollectionSettings{Picker: picker, AudienceRefused: advice})
	})
}

func (p *Pages) renameCollection(c *gin.Context, viewer osn.Viewer) error {
	name := field(c, "name")
	_, err := p.service.ChangeCollection(c.Request.Context(), viewer, objectID(c), osn.CollectionChange{Name: &name})
	return p.goOn(c, viewer, err, collectionPage(c, "/settings?did=save"), func(advice string) loader {
		return collectionSettingsPage(c, ui.CollectionSettings{Name: name, NameRefused: advice})
	})
}

func (p *Pages) deleteCollection(c *gin.Context, viewer osn.Viewer) error {
	if err := p.service.DeleteCollection(c.Request.Context(), viewer, objectID(c)); err != nil {
		return err
	}
	return redirect(c, "/collections?did=delete")
}

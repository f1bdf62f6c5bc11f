package web

import (
	"context"
	"errors"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/collections"
	"github.com/lamplight/lamplight/web/internal/ui"
)

func (p *Pages) showContributors(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, contributorsPage(c, collections.RightForm{}, ""))
}

func contributorsPage(c *gin.Context, form collections.RightForm, refused string) loader {
	return inCollection(c, osn.GrantRight, func(ctx context.Context, snap *osn.Snapshot, in ui.InCollection) (_ ui.Page, err error) {
		page := ui.Contributors{InCollection: in, Form: form, Refused: refused}
		page.Contributors, err = collections.Contributors(ctx, snap, in.Collection.Collection)
		if err == nil && in.Collection.Mine() {
			err = page.Form.Offer(ctx, snap)
		}
		return page, err
	})
}

func (p *Pages) giveRight(c *gin.Context, viewer osn.Viewer) error {
	form := collections.ReadRightForm(c.Request.PostForm)
	right, err := form.Right()
	if err != nil {
		return p.goOn(c, viewer, err, "", func(advice string) loader { return contributorsPage(c, form, advice) })
	}
	return p.setRight(c, viewer, form, right, "?did=save")
}

func (p *Pages) takeRight(c *gin.Context, viewer osn.Viewer) error {
	return p.setRight(c, viewer, collections.ReadRightForm(c.Request.PostForm), osn.NoRight, "?did=remove")
}

func (p *Pages) setRight(c *gin.Context, viewer osn.Viewer, form collections.RightForm, right osn.CollectionRight, outcome string) error {
	var (
		ctx    = c.Request.Context()
		next   = collectionPage(c, "/contributors")
		holder osn.RightHolder
	)
	err := p.service.Read(ctx, viewer, func(snap *osn.Snapshot) (err error) {
		holder, err = form.Holder(func(typed string) (osn.Member, error) { return findPerson(ctx, snap, typed) })
		return err
	})
	if err == nil {
		err = p.service.SetCollectionRight(ctx, viewer, objectID(c), holder, right)
	}
	// If it is the collection itself that has gone, the page is not found either.
	if errors.Is(err, osn.ErrNotFound) {
		err = &osn.Error{Code: osn.BadInput, Message: "that person is no longer there, so choose again"}
	}
	// Whoever gives up their own right may no longer open that page.
	if holder.User == sessionOf(c).Account.ID {
		next = "/collections/contributions"
	}
	return p.goOn(c, viewer, err, next+outcome, func(advice string) loader { return contributorsPage(c, form, advice) })
}

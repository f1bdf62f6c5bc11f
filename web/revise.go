package web

import (
	"context"
	"errors"
	"net/http"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

var (
	errNotAuthor    = &osn.Error{Code: osn.Denied, Message: "only the person who wrote it can edit it"}
	errMayNotDelete = &osn.Error{Code: osn.Denied, Message: "only its owner, its author and the owner of the post can delete it"}
)

// objectID returns the id in the address, or uuid.Nil, which is no object's.
func objectID(c *gin.Context) uuid.UUID {
	id, _ := parseID(c.Param("id"))
	return id
}

// target returns the post or comment that the address names.
func (p *Pages) target(c *gin.Context, viewer osn.Viewer) (target view.Target, err error) {
	ctx := c.Request.Context()
	err = p.service.Read(ctx, viewer, func(snap *osn.Snapshot) (err error) {
		target, err = view.LoadParent(ctx, snap, objectID(c))
		return err
	})
	return target, err
}

// targetLoader is a loader for a page about one post or comment.
type targetLoader func(ctx context.Context, snap *osn.Snapshot, about ui.About) (ui.Page, error)

// aboutTarget loads a post or a comment, and then the rest of its page.
func aboutTarget(id uuid.UUID, load targetLoader) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		target, err := view.LoadParent(ctx, snap, id)
		if err != nil {
			return nil, err
		}
		return load(ctx, snap, ui.About{Frame: frame, Target: target})
	}
}

func (p *Pages) showEdit(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, textPage(c, ""))
}

func textPage(c *gin.Context, refused string) loader {
	return aboutTarget(objectID(c), func(_ context.Context, _ *osn.Snapshot, about ui.About) (ui.Page, error) {
		if !about.Target.Edit {
			return nil, errNotAuthor
		}
		page := ui.Edit{About: about, Text: about.Target.OwnWords(), Refused: refused}
		if refused != "" {
			page.Text = typedText(c)
		}
		return page, nil
	})
}

func (p *Pages) edit(c *gin.Context, viewer osn.Viewer) error {
	target, err := p.target(c, viewer)
	if err != nil {
		return err
	}
	err = p.service.EditText(c.Request.Context(), viewer, target.Object.ID, typedText(c))
	return p.goOn(c, viewer, err, target.Home, func(advice string) loader { return textPage(c, advice) })
}

func (p *Pages) showDelete(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, aboutTarget(objectID(c), func(_ context.Context, _ *osn.Snapshot, about ui.About) (ui.Page, error) {
		if !about.Target.Delete {
			return nil, errMayNotDelete
		}
		return ui.Delete{About: about}, nil
	}))
}

// deleteObject deletes an object of any type. What is gone already is no error, and
// so neither is what the viewer may not know of.
func (p *Pages) deleteObject(c *gin.Context, viewer osn.Viewer) error {
	err := p.service.Delete(c.Request.Context(), viewer, objectID(c))
	if err != nil && !errors.Is(err, osn.ErrNotFound) {
		return err
	}
	return redirect(c, nextAddress(c))
}

package web

import (
	"context"
	"errors"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

// like likes the post or comment "id", for all who see that.
func (p *Pages) like(c *gin.Context, viewer osn.Viewer) error {
	id, err := parseID(field(c, "id"))
	if err != nil {
		return err
	}
	if _, err := p.service.Like(c.Request.Context(), viewer, id, nil); err != nil {
		return err
	}
	return redirect(c, nextAddress(c))
}

// unlike withdraws the viewer's like "id". Doing so twice is no error.
func (p *Pages) unlike(c *gin.Context, viewer osn.Viewer) error {
	id, err := parseID(field(c, "id"))
	if err != nil {
		return err
	}
	ctx := c.Request.Context()
	err = p.service.Read(ctx, viewer, func(snap *osn.Snapshot) error {
		like, err := snap.Object(ctx, id)
		if err == nil && (like.Type != labels.Like || !view.IsMine(like)) {
			return osn.ErrNotFound
		}
		return err
	})
	if err == nil {
		err = p.service.Delete(ctx, viewer, id)
	}
	if err != nil && !errors.Is(err, osn.ErrNotFound) {
		return err
	}
	return redirect(c, nextAddress(c))
}

func (p *Pages) showLikes(c *gin.Context, viewer osn.Viewer) error {
	id, err := parseID(c.Param("id"))
	if err != nil {
		return err
	}
	after := c.Query("after")
	return p.show(c, viewer, http.StatusOK, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		post, err := findPost(ctx, snap, id)
		if err != nil {
			return nil, err
		}
		likers, err := view.Likers(ctx, snap, post, after)
		return ui.Likes{
			Frame: frame, PostURL: view.PostURL(id), People: likers.Items, Total: likers.Total,
			Paging: view.PagingOf(view.LikesURL(id), after, likers),
		}, err
	})
}

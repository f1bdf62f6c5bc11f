package web

import (
	"cmp"
	"context"
	"errors"
	"net/http"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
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

// showLikeForm offers to like for an audience or, where there is a like already, to relabel that.
func (p *Pages) showLikeForm(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, likePage(objectID(c), audience.NewPicker(audience.Like), ""))
}

func likePage(id uuid.UUID, picker audience.Picker, refused string) loader {
	return aboutTarget(id, func(ctx context.Context, snap *osn.Snapshot, about ui.About) (ui.Page, error) {
		page := ui.LikeForm{About: about, Audience: picker.On(id), Refused: refused}
		mine, err := view.OwnLike(ctx, snap, about.Target.Object)
		if mine != nil {
			page.RelabelURL = view.ObjectURL(*mine, "audience")
		}
		err = cmp.Or(err, offerGroupsTo(ctx, snap, &page.Audience))
		return page, err
	})
}

// likeFor likes for the audience chosen. A like that was there already gets that audience.
func (p *Pages) likeFor(c *gin.Context, viewer osn.Viewer) error {
	target, err := p.target(c, viewer)
	if err != nil {
		return err
	}
	var like osn.Object
	ctx, id, picker := c.Request.Context(), target.Object.ID, audience.ReadPicker(audience.Like, c.Request.PostForm)
	chosen, err := picker.Chosen()
	if err == nil {
		like, err = p.service.Like(ctx, viewer, id, &chosen)
	}
	if err == nil {
		err = p.service.SetAudience(ctx, viewer, like.ID, chosen, nil)
	}
	return p.goOn(c, viewer, err, target.Home, func(advice string) loader { return likePage(id, picker, advice) })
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

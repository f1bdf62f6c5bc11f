package web

import (
	"cmp"
	"context"
	"net/http"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

var errNotShareable = &osn.Error{Code: osn.Denied, Message: "its owner has not let you share this post"}

func (p *Pages) showShare(c *gin.Context, viewer osn.Viewer) error {
	id, err := parseID(c.Param("id"))
	if err != nil {
		return err
	}
	return p.show(c, viewer, http.StatusOK, sharePage(id, ui.Draft{Audience: audience.NewPicker(audience.Copy)}))
}

func sharePage(id uuid.UUID, draft ui.Draft) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		post, err := findShareable(ctx, snap, id)
		if err != nil {
			return nil, err
		}
		draft.Audience = draft.Audience.On(id).AtLeast(*post.MinimumShareLevel)
		owners, ownersErr := snap.Owners(ctx, []osn.Object{post})
		originals, originalsErr := snap.OriginalOwners(ctx, []osn.Object{post})
		if err := cmp.Or(ownersErr, originalsErr, offerGroups(ctx, snap, &draft)); err != nil {
			return nil, err
		}
		from := view.PersonOf(owners[0])
		if post.IsCopy {
			from = view.PersonOf(originals[0])
		}
		return ui.Share{
			Frame: frame, Draft: draft, URL: view.PostURL(id), Text: post.Text,
			From: from, Own: from.Handle == frame.Me.Handle,
			Kind: map[labels.Type]string{labels.Photo: "photo", labels.Video: "video"}[post.Type],
		}, nil
	}
}

func findShareable(ctx context.Context, snap *osn.Snapshot, id uuid.UUID) (osn.Object, error) {
	post, err := findPost(ctx, snap, id)
	if err == nil && post.MinimumShareLevel == nil {
		return osn.Object{}, errNotShareable
	}
	return post, err
}

func (p *Pages) share(c *gin.Context, viewer osn.Viewer) error {
	id, err := parseID(c.Param("id"))
	if err != nil {
		return err
	}
	var post osn.Object
	ctx := c.Request.Context()
	err = p.service.Read(ctx, viewer, func(snap *osn.Snapshot) (err error) {
		post, err = findShareable(ctx, snap, id)
		return err
	})
	if err != nil {
		return err
	}
	draft := ui.Draft{Text: typedText(c), Audience: audience.ReadPicker(audience.Copy, c.Request.PostForm), Shareable: field(c, "shareable") != ""}
	chosen, err := chooseAtLeast(draft.Audience, *post.MinimumShareLevel)
	if err == nil {
		post, err = p.service.Share(ctx, once(c, viewer, "share"), id, osn.Post{Text: draft.Text, Audience: chosen, Shareable: draft.Shareable})
	}
	if err == nil {
		return redirect(c, view.PostURL(post.ID))
	}
	if advice, ok := refusal(err); ok {
		draft.Refused = advice
		return p.show(c, viewer, http.StatusUnprocessableEntity, sharePage(id, draft))
	}
	return err
}

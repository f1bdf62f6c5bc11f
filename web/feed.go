package web

import (
	"context"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

const postsPerPage = 20

func (p *Pages) showFeed(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, feedPage(c.Query("after"), ui.Draft{Audience: audience.NewPicker(audience.Post)}))
}

func feedPage(after string, draft ui.Draft) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		if err := offerGroups(ctx, snap, &draft); err != nil {
			return nil, err
		}
		feed, err := snap.Feed(ctx, labels.AllTypes, true, osn.Page{First: postsPerPage, After: after})
		if err != nil {
			return nil, err
		}
		posts, err := view.Posts(ctx, snap, feed.Items, view.PageURL("/", after))
		return ui.Feed{Frame: frame, Draft: draft, Posts: posts, Paging: view.PagingOf("/", after, feed)}, err
	}
}

func (p *Pages) publish(c *gin.Context, viewer osn.Viewer) error {
	draft := readDraft(c, audience.Post)
	var post osn.Object
	chosen, err := checkDraft(draft)
	if err == nil {
		post, err = p.service.Post(c.Request.Context(), viewer,
			osn.Post{Type: labels.Text, Text: draft.Text, Audience: chosen, Shareable: draft.Shareable})
	}
	if err == nil {
		return redirect(c, "/#"+view.Anchor(post.ID))
	}
	if advice, ok := refusal(err); ok {
		draft.Refused = advice
		return p.show(c, viewer, http.StatusUnprocessableEntity, feedPage("", draft))
	}
	return err
}

package web

import (
	"cmp"
	"context"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/place"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

const postsPerPage = 20

func (p *Pages) showFeed(c *gin.Context, viewer osn.Viewer) error {
	draft := ui.Draft{Audience: audience.NewPicker(audience.Post), Place: place.NewForm()}
	return p.show(c, viewer, http.StatusOK, feedPage(c.Query("after"), draft))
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
	upload, uploadErr := uploadsOf(c)
	where, err := p.readPlace(c, viewer)
	if err != nil {
		return err
	}
	draft.Upload, draft.Place = upload, where
	var post osn.Object
	chosen, err := checkDraft(draft)
	if err = cmp.Or(uploadErr, err); err == nil {
		post, err = p.service.Post(c.Request.Context(), once(c, viewer, "post"),
			osn.Post{Type: labels.Text, Text: draft.Text, Media: upload.IDs, Audience: chosen, Shareable: draft.Shareable})
	}
	home := "/#" + view.Anchor(post.ID)
	if err == nil && draft.Place.Filled() {
		return p.goOn(c, viewer, p.locate(c, viewer, post.ID, draft.Place), home, func(advice string) loader {
			return placesPage(post.ID, "", draft.Place, "Your post is up, but without its place. "+advice)
		})
	}
	return p.goOn(c, viewer, err, home, func(advice string) loader {
		draft.Refused = advice
		return feedPage("", draft)
	})
}

package web

import (
	"cmp"
	"context"
	"net/http"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

var errNobodyToTag = &osn.Error{Code: osn.BadInput, Message: "choose whom to tag"}

func (p *Pages) showTags(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, tagsPage(c, ui.Tags{Tagged: c.Query("tagged")}))
}

func tagsPage(c *gin.Context, page ui.Tags) loader {
	return aboutTarget(objectID(c), func(ctx context.Context, snap *osn.Snapshot, about ui.About) (ui.Page, error) {
		here, after, parent := about.Target.URL("tags"), c.Query("after"), about.Target.Object
		tags, tagsErr := view.Attachments(ctx, snap, parent, labels.Tag, here, after)
		candidates, candidatesErr := view.Candidates(ctx, snap, parent)
		page.About, page.Tags, page.Candidates = about, tags.Items, candidates
		page.Paging = view.PagingOf(here, after, tags)
		return page, cmp.Or(tagsErr, candidatesErr)
	})
}

// tag tags the member "person".
func (p *Pages) tag(c *gin.Context, viewer osn.Viewer) error {
	id := objectID(c)
	typed := ui.Tags{Chosen: field(c, "person"), AtLeast: ui.AtLeast(field(c, "at-least"))}
	level, err := typed.AtLeast.Level()
	person, personErr := uuid.Parse(typed.Chosen)
	if personErr != nil {
		err = errNobodyToTag
	}
	var tag osn.Object
	if err == nil {
		tag, err = p.service.Tag(c.Request.Context(), viewer, id, person, level)
	}
	if view.IsMine(tag) { // One's own tag is one's own to label.
		return redirect(c, view.ObjectURL(tag.ID, "audience")+"?did=tag")
	}
	return p.goOn(c, viewer, err, view.ObjectURL(id, "tags")+"?tagged="+person.String(), func(advice string) loader {
		typed.Refused = advice
		return tagsPage(c, typed)
	})
}

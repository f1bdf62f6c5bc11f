package web

import (
	"context"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/ui"
)

var errNoText = &osn.Error{Code: osn.BadInput, Message: "write something first"}

// readDraft returns a post or comment as it was typed.
func readDraft(c *gin.Context, subject audience.Subject) ui.Draft {
	return ui.Draft{
		Text:      typedText(c),
		Audience:  audience.ReadPicker(subject, c.Request.PostForm),
		Shareable: field(c, "shareable") != "",
	}
}

// checkDraft returns the audience of a draft that is ready to send.
func checkDraft(draft ui.Draft) (osn.Audience, error) {
	if strings.TrimSpace(draft.Text) == "" {
		return osn.Audience{}, errNoText
	}
	return draft.Audience.Chosen()
}

// offerGroups lets the draft's picker offer the viewer's groups.
func offerGroups(ctx context.Context, snap *osn.Snapshot, draft *ui.Draft) error {
	settings, err := snap.Settings(ctx)
	draft.Audience.Offer(settings.Groups)
	return err
}

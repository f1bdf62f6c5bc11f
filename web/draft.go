package web

import (
	"cmp"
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

// needsWords refuses a draft that has neither a text nor a file.
func needsWords(draft ui.Draft) error {
	if strings.TrimSpace(draft.Text) == "" && len(draft.Upload.IDs) == 0 {
		return errNoText
	}
	return nil
}

// checkDraft returns the audience of a draft that is ready to send.
func checkDraft(draft ui.Draft) (osn.Audience, error) {
	chosen, err := draft.Audience.Chosen()
	if err == nil && draft.Place.Filled() {
		_, _, err = draft.Place.Chosen()
	}
	return chosen, cmp.Or(needsWords(draft), err)
}

// offerGroups lets the draft's pickers offer the viewer's groups.
func offerGroups(ctx context.Context, snap *osn.Snapshot, draft *ui.Draft) error {
	return offerGroupsTo(ctx, snap, &draft.Audience, &draft.Place.Audience)
}

func offerGroupsTo(ctx context.Context, snap *osn.Snapshot, pickers ...*audience.Picker) error {
	settings, err := snap.Settings(ctx)
	for _, picker := range pickers {
		picker.Offer(settings.Groups)
	}
	return err
}

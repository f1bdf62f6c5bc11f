package web

import (
	"cmp"
	"context"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/internal/zones"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

// loader reads all that a member's page shows. It must not write to the client.
type loader func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error)

// show loads a member's page in one snapshot, and sends it once that has ended, so
// that a slow client holds no database connection.
func (p *Pages) show(c *gin.Context, viewer osn.Viewer, status int, load loader) error {
	var page ui.Page
	err := p.read(c, viewer, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (err error) {
		page, err = load(ctx, snap, frame)
		return err
	})
	if err != nil {
		return err
	}
	return p.render(c, status, page)
}

// read is the first half of show, for a page that has more to do once its snapshot has ended.
func (p *Pages) read(c *gin.Context, viewer osn.Viewer, use func(context.Context, *osn.Snapshot, ui.Frame) error) error {
	ctx := c.Request.Context()
	return p.service.Read(ctx, viewer, func(snap *osn.Snapshot) error {
		frame, err := loadFrame(ctx, snap)
		if err != nil {
			return err
		}
		frame.Path, frame.Admin, frame.ViewingAs = c.Request.URL.Path, isAdmin(c), p.viewingAsBanner(c, viewer)
		frame.Outcome = outcomes[c.Query("did")]
		return use(ctx, snap, frame)
	})
}

// loadFrame reads what every page shows of the member.
func loadFrame(ctx context.Context, snap *osn.Snapshot) (ui.Frame, error) {
	settings, settingsErr := snap.Settings(ctx)
	me, meErr := snap.Me(ctx)
	if err := cmp.Or(settingsErr, meErr); err != nil {
		return ui.Frame{}, err
	}
	people, peopleErr := view.Persons(ctx, snap, []osn.Member{me})
	unread, unreadErr := snap.Unread(ctx)
	zone, _ := zones.Find(settings.TimeZone)
	return ui.Frame{Me: &people[0], Unread: unread, Zone: zone}, cmp.Or(peopleErr, unreadErr)
}

// outcomes holds what a page says of the form that led to it. The parameter "did"
// gives only the key, so a link cannot put words of its own there.
var outcomes = map[string]string{
	"delete": "Deleted.",
	"remove": "Removed.",
	"save":   "Saved.",
	"tag":    "You are tagged.",
	"write":  "Posted. Whoever owns this wall decides who sees it, and you can always find it under My activity.",
}

// goOn ends the request of a form. It goes on to an address or, if the member can
// mend err, shows the form again with what to change.
func (p *Pages) goOn(c *gin.Context, viewer osn.Viewer, err error, to string, again func(advice string) loader) error {
	if err == nil {
		return redirect(c, to)
	}
	if advice, ok := refusal(err); ok {
		return p.show(c, viewer, refusalStatus(err), again(advice))
	}
	return err
}

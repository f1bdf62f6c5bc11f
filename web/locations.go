package web

import (
	"cmp"
	"context"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/locations"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

// placesPerPage is as many as the plots show clearly.
const placesPerPage = 25

// mountLocations adds the pages on where friends have been, and on how exactly others see the member's places.
func (p *Pages) mountLocations(get, post func(path string, h handler)) {
	get("/whereabouts", p.inOwnView(p.showWhereabouts))
	get("/locations/preview", p.members(p.showLocationPreview))

	get("/locations", p.members(p.showRules))
	post("/locations/default", p.members(p.setDefaultPrecision))
	get("/locations/rules/new", p.members(p.showNewRule))
	post("/locations/rules/new", p.members(p.addRule))
	get("/locations/rules/:id", p.members(p.showRule))
	post("/locations/rules/:id", p.members(p.changeRule))
	post("/locations/rules/:id/delete", p.members(p.deleteRule("/locations?done=deleted")))

	get("/locations/access", p.members(p.showAccess))
	post("/locations/access/:id/delete", p.members(p.deleteRule("/locations/access?done=revoked")))
	get("/locations/pass", p.members(p.showOffers))
	get("/locations/pass/:id", p.members(p.showPassOn))
	post("/locations/pass/:id", p.members(p.passOn))
	post("/locations/pass/:id/delete", p.members(p.deleteRule("/locations/pass?done=revoked")))
}

// ruleChanges is like [changes], for the pages on places.
var ruleChanges = map[string]string{
	"saved":   "Saved. It holds from now on, for old places too.",
	"deleted": "Rule deleted.",
	"given":   "Passed on. It lasts until you or its owner end it, or a friendship along the way ends.",
	"revoked": "Ended, with all that was passed on from it.",
}

func ruleChangeDone(c *gin.Context) string { return ruleChanges[c.Query("done")] }

func (p *Pages) showWhereabouts(c *gin.Context, viewer osn.Viewer) error {
	page, after := ui.Whereabouts{Filter: locations.ReadFilter(c.Request.URL.Query())}, c.Query("after")
	err := p.show(c, viewer, http.StatusOK, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		found, err := snap.Whereabouts(ctx, page.Filter, osn.Page{First: placesPerPage, After: after})
		if err != nil {
			return nil, err
		}
		page.Frame, page.Paging = frame, view.PagingOf(locations.FilterURL(page.Filter), after, found)
		page.Whereabouts, err = locations.Survey(ctx, snap, found.Items)
		return page, err
	})
	if err == nil {
		return nil
	}
	if advice, ok := refusal(err); ok {
		return p.show(c, viewer, http.StatusBadRequest, func(_ context.Context, _ *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
			return ui.Whereabouts{Frame: frame, Filter: page.Filter, Refused: advice}, nil
		})
	}
	return err
}

// showLocationPreview is for the member with the handle "friend", or else for the first friend by name.
// A rule that was passed on, or kept after a friendship, can be for someone who is no friend.
func (p *Pages) showLocationPreview(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		page, handle, after := ui.LocationPreview{Frame: frame}, c.Query("friend"), c.Query("after")
		circle, err := snap.Circle(ctx, osn.FriendFilter{})
		if err != nil || handle == "" && len(circle.Friends) == 0 {
			return page, err
		}
		var friend *osn.Member
		for i, f := range circle.Friends {
			chosen := f.Handle == handle || handle == "" && i == 0
			page.Friends = append(page.Friends, audience.Option{Value: f.Handle, Name: f.Name + " (@" + f.Handle + ")", Chosen: chosen})
			if chosen {
				friend = &f.Member
			}
		}
		if friend == nil {
			other, err := snap.MemberByHandle(ctx, handle)
			if err != nil {
				return nil, err
			}
			friend = &other
			page.Friends = append(page.Friends, audience.Option{Value: other.Handle, Name: other.Name + " (@" + other.Handle + ")", Chosen: true})
		}
		previews, previewErr := snap.PreviewLocations(ctx, friend.ID, osn.Page{First: placesPerPage, After: after})
		rules, rulesErr := snap.PrecisionRules(ctx)
		page.Person, page.Glimpses = view.PersonOf(friend), locations.Glimpses(previews.Items, rules.Own)
		page.Paging = view.PagingOf(view.WithParameter(frame.Path, "friend", friend.Handle), after, previews)
		return page, cmp.Or(previewErr, rulesErr)
	})
}

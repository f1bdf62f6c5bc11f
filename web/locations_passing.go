package web

import (
	"cmp"
	"context"
	"net/http"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/locations"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

const rulesPerPage = 50

func (p *Pages) showAccess(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		after := c.Query("after")
		found, err := snap.Delegations(ctx, osn.Page{First: rulesPerPage, After: after})
		return ui.LocationAccess{
			Frame: frame, Passings: locations.Passings(found.Items), Paging: view.PagingOf(frame.Path, after, found), Done: ruleChangeDone(c),
		}, err
	})
}

func (p *Pages) showOffers(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		after := c.Query("after")
		found, offersErr := snap.PassableRules(ctx, osn.Page{First: rulesPerPage, After: after})
		rules, rulesErr := snap.PrecisionRules(ctx)
		page := ui.LocationOffers{
			Frame: frame, Passings: locations.Passings(rules.PassedOn), Paging: view.PagingOf(frame.Path, after, found), Done: ruleChangeDone(c),
		}
		for _, rule := range found.Items {
			page.Offers = append(page.Offers, locations.OfferOf(rule))
		}
		return page, cmp.Or(offersErr, rulesErr)
	})
}

func (p *Pages) showPassOn(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, passOnPage(objectID(c), ui.LocationRule{}))
}

// passOnPage starts a form that was not sent from all that the source gives.
func passOnPage(id uuid.UUID, start ui.LocationRule) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		source, err := snap.PassableRule(ctx, id)
		if err != nil {
			return nil, err
		}
		page := start
		if !page.Sent() {
			page.Form = locations.FormOf(osn.RuleTerms{Precision: source.Precision, Named: source.Named})
		}
		page.Frame, page.Offer, page.Form.Source = frame, new(locations.OfferOf(source)), &source
		err = offerLicensees(ctx, snap, &page.Form)
		return page, err
	}
}

func (p *Pages) passOn(c *gin.Context, viewer osn.Viewer) error {
	// No source would make it a rule on the viewer's own places.
	id, err := parseID(c.Param("id"))
	if err != nil {
		return err
	}
	again := func(page ui.LocationRule) loader { return passOnPage(id, page) }
	warn := func(terms osn.RuleTerms) (string, error) { return locations.Tells(terms), nil }
	return p.saveRule(c, viewer, "/locations/pass?done=given", again, warn, func(terms osn.RuleTerms) error {
		_, err := p.service.AddPrecisionRule(c.Request.Context(), once(c, viewer, "rule"), terms, id)
		return err
	})
}

package web

import (
	"cmp"
	"context"
	"net/http"
	"slices"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/locations"
	"github.com/lamplight/lamplight/web/internal/ui"
)

const ruleSaved = "/locations?done=saved"

func (p *Pages) showRules(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, rulesPage(ruleChangeDone(c), ""))
}

func rulesPage(done, refused string) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		rules, err := loadRulebook(ctx, snap)
		page := ui.LocationRules{Frame: frame, Default: locations.Form{Precision: rules.Default.String()}, Done: done, Refused: refused}
		for _, rule := range rules.Own {
			page.Rules = append(page.Rules, rules.Describe(rule))
		}
		return page, err
	}
}

func loadRulebook(ctx context.Context, snap *osn.Snapshot) (locations.Rulebook, error) {
	rules, rulesErr := snap.PrecisionRules(ctx)
	circle, circleErr := snap.Circle(ctx, osn.FriendFilter{})
	return locations.Rulebook{PrecisionRules: rules, Friends: circle.Friends}, cmp.Or(rulesErr, circleErr)
}

func (p *Pages) setDefaultPrecision(c *gin.Context, viewer osn.Viewer) error {
	level, err := locations.ParseSight(field(c, "precision"))
	if err == nil {
		err = p.service.SetDefaultPrecision(c.Request.Context(), viewer, level)
	}
	return p.goOn(c, viewer, err, ruleSaved, func(advice string) loader { return rulesPage("", advice) })
}

func (p *Pages) showNewRule(c *gin.Context, viewer osn.Viewer) error {
	preset := c.Query("preset")
	return p.show(c, viewer, http.StatusOK, newRulePage(ui.LocationRule{Form: locations.PresetForm(preset), Preset: preset}))
}

func newRulePage(start ui.LocationRule) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		page := start
		page.Frame = frame
		err := offerLicensees(ctx, snap, &page.Form)
		return page, err
	}
}

// offerLicensees lets a form choose among the viewer's friends, groups and apps. One that has no zone gets the viewer's.
func offerLicensees(ctx context.Context, snap *osn.Snapshot, form *locations.Form) error {
	circle, circleErr := snap.Circle(ctx, osn.FriendFilter{})
	settings, settingsErr := snap.Settings(ctx)
	form.Zone = cmp.Or(form.Zone, settings.TimeZone)
	form.OfferFriends(circle.Friends)
	if err := cmp.Or(circleErr, settingsErr); err != nil || form.Source != nil {
		return err
	}
	form.OfferGroups(settings.Groups)
	connections, err := snap.Connections(ctx)
	for _, connection := range connections {
		form.OfferApp(connection.App.ID, connection.App.Name)
	}
	return err
}

func (p *Pages) addRule(c *gin.Context, viewer osn.Viewer) error {
	return p.saveRule(c, viewer, ruleSaved, newRulePage, p.ownRuleWarning(c, viewer, uuid.Nil), func(terms osn.RuleTerms) error {
		_, err := p.service.AddPrecisionRule(c.Request.Context(), once(c, viewer, "rule"), terms, uuid.Nil)
		return err
	})
}

func (p *Pages) showRule(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, storedRulePage(objectID(c), ui.LocationRule{}))
}

// storedRulePage starts a form that was not sent from the rule as it is.
func storedRulePage(id uuid.UUID, start ui.LocationRule) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		rules, err := loadRulebook(ctx, snap)
		i := slices.IndexFunc(rules.Own, func(r osn.Rule) bool { return r.ID == id })
		if err != nil || i < 0 {
			return nil, cmp.Or(err, osn.ErrNotFound)
		}
		page, rule := start, rules.Own[i]
		page.Frame, page.Stored = frame, new(rules.Describe(rule))
		page.Caution, page.Fallback = rules.Warning(id, rule.RuleTerms), rules.Fallback(rule)
		if !page.Sent() {
			page.Form = locations.FormOf(rule.RuleTerms)
		}
		// A rule can outlast a friendship, and the connection to its app.
		if page.Stored.Former {
			page.Form.OfferFormerFriend(rule.Licensee)
		}
		if rule.App != uuid.Nil {
			page.Form.OfferApp(rule.App, rule.AppName)
		}
		err = offerLicensees(ctx, snap, &page.Form)
		return page, err
	}
}

func (p *Pages) changeRule(c *gin.Context, viewer osn.Viewer) error {
	id := objectID(c)
	again := func(page ui.LocationRule) loader { return storedRulePage(id, page) }
	return p.saveRule(c, viewer, ruleSaved, again, p.ownRuleWarning(c, viewer, id), func(terms osn.RuleTerms) error {
		return p.service.ChangePrecisionRule(c.Request.Context(), viewer, id, terms)
	})
}

// A ruleWarning returns what the viewer should know before they save terms, or "".
type ruleWarning func(osn.RuleTerms) (string, error)

// ownRuleWarning is for terms that replace the viewer's rule id, or add to their rules if it is uuid.Nil.
func (p *Pages) ownRuleWarning(c *gin.Context, viewer osn.Viewer, id uuid.UUID) ruleWarning {
	return func(terms osn.RuleTerms) (warning string, err error) {
		ctx := c.Request.Context()
		err = p.service.Read(ctx, viewer, func(snap *osn.Snapshot) error {
			rules, err := loadRulebook(ctx, snap)
			warning = rules.Warning(id, terms)
			return err
		})
		return warning, err
	}
}

// saveRule answers the editor's form. A rule that has a warning is saved only
// once the form comes back with that very warning in the field "despite".
func (p *Pages) saveRule(c *gin.Context, viewer osn.Viewer, next string, again func(ui.LocationRule) loader, warn ruleWarning, save func(osn.RuleTerms) error) error {
	form := locations.ReadForm(c.Request.PostForm)
	terms, err := form.Chosen()
	var warning string
	if err == nil {
		warning, err = warn(terms)
	}
	if err == nil {
		if warning != "" && warning != field(c, "despite") {
			return p.show(c, viewer, http.StatusOK, again(ui.LocationRule{Form: form, Warning: warning}))
		}
		err = save(terms)
	}
	// If it is the rule itself that has gone, the editor is not found either.
	if err != nil && osn.Describe(err).Code == osn.NotFound {
		err = &osn.Error{Code: osn.BadInput, Message: "that friend or app is no longer there, so choose again"}
	}
	return p.goOn(c, viewer, err, next, func(advice string) loader { return again(ui.LocationRule{Form: form, Refused: advice}) })
}

func (p *Pages) deleteRule(next string) func(*gin.Context, osn.Viewer) error {
	return func(c *gin.Context, viewer osn.Viewer) error {
		if err := p.service.DeletePrecisionRule(c.Request.Context(), viewer, objectID(c)); err != nil {
			return err
		}
		return redirect(c, next)
	}
}

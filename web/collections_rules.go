package web

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/collections"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

func (p *Pages) showCollectionRules(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, collectionRulesPage(c, collections.Recipe{}, ""))
}

func collectionRulesPage(c *gin.Context, recipe collections.Recipe, refused string) loader {
	return inCollection(c, osn.WriteRight, func(ctx context.Context, snap *osn.Snapshot, in ui.InCollection) (ui.Page, error) {
		page := ui.CollectionRules{InCollection: in, Recipe: recipe, Refused: refused}
		rules, rulesErr := snap.CollectionRules(ctx, []osn.Collection{in.Collection.Collection})
		contents, contentsErr := in.Collection.Contents(ctx, snap, false, 0, "")
		err := cmp.Or(rulesErr, contentsErr, page.Recipe.Offer(ctx, snap))
		if err == nil {
			page.Rules, err = collections.Rules(ctx, snap, rules[0], contents.Costly)
		}
		return page, err
	})
}

func (p *Pages) followRecipe(c *gin.Context, viewer osn.Viewer) error {
	ctx, id, recipe := c.Request.Context(), objectID(c), collections.ReadRecipe(c.Request.PostForm)
	rules, err := p.recipeRules(ctx, viewer, recipe, func(snap *osn.Snapshot, _ osn.Member) (osn.Collection, error) {
		return snap.Collection(ctx, id)
	})
	if err == nil {
		_, err = p.service.AddCollectionRules(ctx, viewer, id, rules...)
	}
	return p.goOn(c, viewer, withoutPlace(err), collectionPage(c, "?did=save"), func(advice string) loader {
		return collectionRulesPage(c, recipe, advice)
	})
}

// recipeRules writes out the viewer's recipe, for the collection that target gives.
func (p *Pages) recipeRules(
	ctx context.Context, viewer osn.Viewer, recipe collections.Recipe, target func(snap *osn.Snapshot, me osn.Member) (osn.Collection, error),
) (rules []string, err error) {
	err = p.service.Read(ctx, viewer, func(snap *osn.Snapshot) error {
		me, err := snap.Me(ctx)
		if err != nil {
			return err
		}
		in, err := target(snap, me)
		if err == nil {
			rules, err = recipe.Rules(in, me, func(typed string) (osn.Member, error) { return findPerson(ctx, snap, typed) })
		}
		return err
	})
	return rules, err
}

// withoutPlace drops the line and column from a fault in a rule that the member has not seen.
func withoutPlace(err error) error {
	if fault, ok := errors.AsType[*osn.RuleError](err); ok {
		return &osn.Error{Code: fault.Code, Message: fault.Message}
	}
	return err
}

// showRuleEditor starts from the rule "from", from an "example", or else from the first example.
func (p *Pages) showRuleEditor(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, inCollection(c, osn.WriteRight, func(ctx context.Context, snap *osn.Snapshot, in ui.InCollection) (ui.Page, error) {
		page := ui.RuleEditor{InCollection: in}
		for i, example := range page.Examples() {
			if i == 0 || example.Value == c.Query("example") {
				page.Text = example.Text
			}
		}
		rules, err := snap.CollectionRules(ctx, []osn.Collection{in.Collection.Collection})
		if err != nil {
			return nil, err
		}
		for _, rule := range rules[0] {
			if rule.ID.String() == c.Query("from") {
				page.Text = rule.Text
			}
		}
		return withPreview(ctx, snap, page)
	}))
}

// editorPage shows the editor as it was sent.
func editorPage(c *gin.Context, refused string) loader {
	return inCollection(c, osn.WriteRight, func(ctx context.Context, snap *osn.Snapshot, in ui.InCollection) (ui.Page, error) {
		return withPreview(ctx, snap, ui.RuleEditor{InCollection: in, Text: typedText(c), Refused: refused})
	})
}

func withPreview(ctx context.Context, snap *osn.Snapshot, page ui.RuleEditor) (_ ui.Page, err error) {
	if strings.TrimSpace(page.Text) != "" {
		page.Preview, err = page.Collection.Preview(ctx, snap, page.Text)
	}
	return page, err
}

// previewCollectionRule answers the editor's script. It changes nothing.
func (p *Pages) previewCollectionRule(c *gin.Context, viewer osn.Viewer) error {
	var page ui.Page
	ctx := c.Request.Context()
	err := p.service.Read(ctx, viewer, func(snap *osn.Snapshot) (err error) {
		page, err = editorPage(c, "")(ctx, snap, ui.Frame{})
		return err
	})
	if err != nil {
		return err
	}
	return p.renderPart(c, page, "rule-preview")
}

// addCollectionRule only shows the editor again if it was sent by its button "preview".
func (p *Pages) addCollectionRule(c *gin.Context, viewer osn.Viewer) error {
	if field(c, "preview") != "" {
		return p.show(c, viewer, http.StatusOK, editorPage(c, ""))
	}
	_, err := p.service.AddCollectionRules(c.Request.Context(), viewer, objectID(c), typedText(c))
	return p.goOn(c, viewer, err, collectionPage(c, "/rules?did=save"), func(advice string) loader { return editorPage(c, advice) })
}

func (p *Pages) deleteCollectionRule(c *gin.Context, viewer osn.Viewer) error {
	if err := p.service.DeleteCollectionRule(c.Request.Context(), viewer, objectID(c)); err != nil {
		return err
	}
	return redirect(c, view.WithParameter(nextAddress(c), "did", "delete"))
}

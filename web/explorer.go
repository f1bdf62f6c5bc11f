package web

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/workbench"
)

// exploration is the explorer's form, with all that follows from it short of running it.
type exploration struct {
	ui.Explorer
	// app is nil for the member in person. scopes are all that it has registered.
	app    *osn.App
	scopes []string
	// obstacles say why the form cannot be sent to the API.
	obstacles []workbench.Problem
}

// showExplorer runs nothing. An address can pick an example or an app's operations,
// and cannot supply a text, so that no link can plant a mutation.
func (d developerPages) showExplorer(c *gin.Context, viewer osn.Viewer) error {
	apps, err := d.ownApps(c.Request.Context(), viewer)
	if err != nil {
		return err
	}
	chosen := slices.IndexFunc(workbench.Examples, func(e workbench.Example) bool { return e.Key == c.Query("example") })
	example := workbench.Examples[max(chosen, 0)]
	form := ui.Explorer{Apps: apps, Text: example.Text, Variables: example.Variables}
	if id := c.Query("app"); id != "" {
		app, err := pickApp(apps, id)
		if err != nil {
			return err
		}
		form.Text, form.Variables = app.Operations, ""
	}
	return d.sendExplorer(c, viewer, d.prepare(form, c.Query("app")))
}

func (d developerPages) sendExplorer(c *gin.Context, viewer osn.Viewer, e exploration) error {
	return d.show(c, viewer, http.StatusOK, func(_ context.Context, _ *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		e.Frame, e.Examples = frame, workbench.Examples
		return e.Explorer, nil
	})
}

// explore serves browsers that run no script.
func (d developerPages) explore(c *gin.Context, viewer osn.Viewer) error {
	e, err := d.readExploration(c, viewer)
	if err == nil && !onlyScopes(c) {
		e.Answer, err = d.run(c.Request.Context(), viewer, e)
	}
	if err != nil {
		return err
	}
	return d.sendExplorer(c, viewer, e)
}

func (d developerPages) showQueryScopes(c *gin.Context, viewer osn.Viewer) error {
	e, err := d.readExploration(c, viewer)
	if err != nil {
		return err
	}
	return d.renderPart(c, e.Explorer, "explorer-scopes")
}

func (d developerPages) showAnswer(c *gin.Context, viewer osn.Viewer) error {
	e, err := d.readExploration(c, viewer)
	if err == nil {
		e.Answer, err = d.run(c.Request.Context(), viewer, e)
	}
	if err != nil {
		return err
	}
	return d.renderPart(c, e.Explorer, "explorer-answer")
}

func (d developerPages) readExploration(c *gin.Context, viewer osn.Viewer) (exploration, error) {
	apps, err := d.ownApps(c.Request.Context(), viewer)
	if err != nil {
		return exploration{}, err
	}
	form := ui.Explorer{Apps: apps, Text: typedLines(c, "text"), Variables: typedLines(c, "variables"), Operation: field(c, "operation")}
	return d.prepare(form, field(c, "as")), nil
}

// prepare analyses the form for the app with the id as, or for the member if that is empty.
func (d developerPages) prepare(form ui.Explorer, as string) exploration {
	form.Analysis = d.analyser.Query(form.Text)
	e := exploration{Explorer: form, obstacles: workbench.CheckVariables(form.Variables)}
	refuse := func(why string) { e.obstacles = append(e.obstacles, workbench.Problem{Message: why}) }

	if operations := e.Analysis.Operations; len(operations) > 0 && !e.Analysis.Has(e.Operation) {
		// The first is offered, but never run on a guess.
		if e.Operation = operations[0].Name; len(operations) > 1 {
			refuse("There are several operations. Check which one is chosen under Scopes, and run it again.")
		}
	}
	if as == "" {
		return e
	}
	app, err := pickApp(e.Apps, as)
	if err != nil {
		refuse("You have no such app. It may have been deleted.")
		return e
	}
	e.app, e.As = &app, app.ID
	needs, err := d.api.Views().Requirements(app.Registration)
	if err != nil {
		refuse("The app's operations no longer fit this site's schema or scopes. Edit them first.")
		return e
	}
	e.scopes = needs.All
	d.analyser.MarkLacking(e.Analysis, e.scopes)
	return e
}

// run sends the form to the API. As an app it needs no grant, and leaves no record in one.
func (d developerPages) run(ctx context.Context, viewer osn.Viewer, e exploration) (*workbench.Answer, error) {
	if len(e.obstacles) > 0 {
		return &workbench.Answer{Problems: e.obstacles}, nil
	}
	var appName string
	if e.app != nil {
		scopes, err := d.api.Views().Scopes(e.scopes)
		if err != nil {
			return nil, err
		}
		if viewer, err = d.service.TryAs(ctx, viewer, osn.Grant{Scopes: scopes}); err != nil {
			return nil, err
		}
		appName = e.app.Name
	}
	request := graphapi.Request{Query: e.Text, OperationName: e.Operation, Variables: []byte(strings.TrimSpace(e.Variables))}
	answer, err := workbench.AnswerOf(e.Text, d.api.Run(ctx, viewer, request))
	answer.App = appName
	return &answer, err
}

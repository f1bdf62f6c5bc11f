package collections

import (
	"cmp"
	"context"
	"errors"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/workbench"
)

// previewed is how many items a preview shows.
const previewed = 8

// Preview is what a rule that is not saved would find for the viewer, or what is wrong with it.
type Preview struct {
	Contents Contents
	Problems []workbench.Problem
	// TooCostly says that the rule would be left out.
	TooCostly bool
}

// Preview tries out the text of a rule.
func (c Collection) Preview(ctx context.Context, snap *osn.Snapshot, text string) (*Preview, error) {
	found, err := snap.PreviewCollectionRule(ctx, c.Collection, text, previewed)
	if err != nil {
		return faulted(text, err)
	}
	posts, postsErr := tiles(ctx, snap, found.Posts.Items, unexplained)
	people, peopleErr := gather(ctx, snap, found.People.Items, unexplained)
	tally := Tally{Posts: found.Posts.Total, People: found.People.Total, Partial: found.Partial}
	contents := Contents{Posts: posts, People: people, Tally: tally}
	return &Preview{Contents: contents, TooCostly: found.TooCostly}, cmp.Or(postsErr, peopleErr)
}

// faulted returns the preview that points to what err finds wrong in text. An error that
// is not about the text is handed back.
func faulted(text string, err error) (*Preview, error) {
	if fault, ok := errors.AsType[*osn.RuleError](err); ok {
		return &Preview{Problems: []workbench.Problem{workbench.ProblemInText(text, fault.Line, fault.Column, fault.Message)}}, nil
	}
	if told := osn.Describe(err); told.Code == osn.BadInput || told.Code == osn.Limit {
		return &Preview{Problems: []workbench.Problem{{Message: told.Message}}}, nil
	}
	return nil, err
}

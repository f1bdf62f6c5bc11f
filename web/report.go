package web

import (
	"context"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

func (p *Pages) showReport(c *gin.Context, viewer osn.Viewer) error {
	return p.renderReport(c, viewer, http.StatusOK, "")
}

func (p *Pages) renderReport(c *gin.Context, viewer osn.Viewer, status int, refused string) error {
	id, err := parseID(c.Param("id"))
	if err != nil {
		return err
	}
	return p.show(c, viewer, status, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		o, err := snap.Object(ctx, id)
		if err != nil {
			return nil, err
		}
		exhibit, err := loadExhibit(ctx, snap, o)
		return ui.Report{Frame: frame, ID: id, Exhibit: exhibit, Seen: o.Fingerprint(), Reason: typedText(c), Refused: refused}, err
	})
}

func loadExhibit(ctx context.Context, snap *osn.Snapshot, o osn.Object) (ui.Exhibit, error) {
	authors, err := snap.Authors(ctx, []osn.Object{o})
	if err != nil {
		return ui.Exhibit{}, err
	}
	owners, err := snap.Owners(ctx, []osn.Object{o})
	if err != nil {
		return ui.Exhibit{}, err
	}
	e := ui.Exhibit{Type: o.Type, IsCopy: o.IsCopy, At: o.CreatedAt, Author: view.PersonOf(authors[0]), Text: o.Text, Note: o.Note}
	if owner := view.PersonOf(owners[0]); owner != e.Author {
		e.Owner = &owner
	}
	if o.Place != nil {
		e.Text = o.Place.Name()
	}
	for _, m := range o.Media {
		e.Files = append(e.Files, ui.ExhibitFile{Media: m, Path: m.URL()})
	}
	return e, nil
}

func (p *Pages) report(c *gin.Context, viewer osn.Viewer) error {
	id, err := parseID(c.Param("id"))
	if err != nil {
		return err
	}
	err = p.service.Report(c.Request.Context(), viewer, id, osn.Complaint{Reason: typedText(c), Seen: field(c, "seen")})
	if err == nil {
		return redirect(c, "/reported")
	}
	if advice, ok := refusal(err); ok {
		return p.renderReport(c, viewer, http.StatusUnprocessableEntity, advice)
	}
	return err
}

func (p *Pages) showReported(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, func(_ context.Context, _ *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		return ui.Reported{Frame: frame}, nil
	})
}

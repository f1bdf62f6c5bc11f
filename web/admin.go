package web

import (
	"context"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

const reportsPerPage = 20

// admins is [Pages.members] for pages that do not exist for other members.
// Package osn refuses them too, but only once it has vetted their form.
func (p *Pages) admins(h func(*gin.Context, osn.Viewer) error) handler {
	return p.members(func(c *gin.Context, viewer osn.Viewer) error {
		if !isAdmin(c) {
			return osn.ErrNotFound
		}
		return h(c, viewer)
	})
}

// actOnID handles a button that acts on the id in its address, and then goes on to next.
func actOnID(act func(context.Context, osn.Viewer, uuid.UUID) error, next string) func(*gin.Context, osn.Viewer) error {
	return func(c *gin.Context, viewer osn.Viewer) error {
		id, err := parseID(c.Param("id"))
		if err != nil {
			return err
		}
		if err := act(c.Request.Context(), viewer, id); err != nil {
			return err
		}
		return redirect(c, next)
	}
}

func (p *Pages) showQueue(c *gin.Context, viewer osn.Viewer) error {
	after := c.Query("after")
	return p.show(c, viewer, http.StatusOK, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		reports, err := snap.Reports(ctx, osn.Page{First: reportsPerPage, After: after})
		page := ui.Queue{Frame: frame, Paging: view.PagingOf("/admin", after, reports), Done: accountChangeDone(c)}
		for _, r := range reports.Items {
			e := ui.Exhibit{Type: r.Type, IsCopy: r.IsCopy, At: r.WrittenAt, Author: view.PersonOf(&r.Author.Member), Text: r.Text, Note: r.Note}
			if r.Owner != nil {
				e.Owner = new(view.PersonOf(&r.Owner.Member))
			}
			if r.OriginalAuthor != nil {
				e.OriginalHandle = r.OriginalAuthor.Handle
			}
			for i, m := range r.Media {
				e.Files = append(e.Files, ui.ExhibitFile{Media: m, Path: fmt.Sprintf("/admin/reports/%s/files/%d", r.ID, i)})
			}
			page.Cases = append(page.Cases, ui.Case{Report: r, Exhibit: e})
		}
		return page, err
	})
}

func (p *Pages) showReportedFile(c *gin.Context, viewer osn.Viewer) error {
	report, idErr := parseID(c.Param("id"))
	index, indexErr := strconv.Atoi(c.Param("index"))
	if idErr != nil || indexErr != nil {
		return osn.ErrNotFound
	}
	defer allow(c, downloadTimeout)()
	content, err := p.service.OpenReportedFile(c.Request.Context(), viewer, report, index, strings.HasSuffix(c.FullPath(), "/thumbnail"))
	if err != nil {
		return err
	}
	c.Header("Content-Type", content.Type)
	c.Header("Content-Security-Policy", filePolicy)
	http.ServeContent(patientWriter{c.Writer}, c.Request, "", time.Time{}, content)
	return nil
}

func (p *Pages) showStandings(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, standingsPage(ui.Standings{Done: accountChangeDone(c)}))
}

func standingsPage(page ui.Standings) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (_ ui.Page, err error) {
		page.Frame = frame
		page.Accounts, err = snap.AdminsAndSuspended(ctx)
		return page, err
	}
}

func (p *Pages) setStanding(c *gin.Context, viewer osn.Viewer) error {
	handle, do := field(c, "handle"), field(c, "do")
	var err error
	switch do {
	case "suspend", "restore":
		err = p.service.SetSuspended(c.Request.Context(), viewer, handle, do == "suspend")
	case "promote", "demote":
		err = p.service.SetAdmin(c.Request.Context(), viewer, handle, do == "promote")
	default:
		err = &osn.Error{Code: osn.BadInput, Message: "choose what to do"}
	}
	switch {
	case err == nil && field(c, "next") == "/admin":
		return redirect(c, "/admin?done="+do)
	case err == nil:
		return redirect(c, "/admin/members?done="+do)
	}
	if advice, ok := refusal(err); ok {
		return p.show(c, viewer, http.StatusUnprocessableEntity, standingsPage(ui.Standings{Handle: handle, Do: do, Refused: advice}))
	}
	return err
}

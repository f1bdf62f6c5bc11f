package web

import (
	"context"
	"net/http"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
)

// deletionTimeout is longer than a page's, since it grows with what a member has made.
const deletionTimeout = 15 * time.Minute

func (p *Pages) showAccount(c *gin.Context, viewer osn.Viewer) error {
	return p.renderAccount(c, viewer, http.StatusOK, "")
}

func (p *Pages) renderAccount(c *gin.Context, viewer osn.Viewer, status int, refused string) error {
	page := ui.Account{Session: sessionOf(c), Done: accountChangeDone(c), Refused: refused}
	return p.show(c, viewer, status, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (_ ui.Page, err error) {
		page.Frame = frame
		page.SignIns, err = snap.SignIns(ctx)
		return page, err
	})
}

func (p *Pages) setPassword(c *gin.Context, viewer osn.Viewer) error {
	done, denied := "save", false
	status, refused, err := p.tryPassword(c, func(ctx context.Context, session osn.Session) (err error) {
		if field(c, "reset") != "" {
			done, err = "reset", p.service.ResetPassword(ctx, session, field(c, "password"))
		} else {
			err = p.service.ChangePassword(ctx, session, field(c, "old"), field(c, "password"))
		}
		denied = err != nil && osn.Describe(err).Code == osn.Denied
		return err
	})
	if denied && p.savedAlready(c) {
		return redirect(c, "/account?done=save")
	}
	switch {
	case err != nil:
		return err
	case refused != "":
		return p.renderAccount(c, viewer, status, refused)
	}
	return redirect(c, "/account?done="+done)
}

// savedAlready reports whether the form's new password is the current one, as when
// the form is sent twice. That is one more guess, and counts as one. It saves the
// password again, so that other sign-ins end as the page will say.
func (p *Pages) savedAlready(c *gin.Context) bool {
	_, refused, err := p.tryPassword(c, func(ctx context.Context, _ osn.Session) error {
		// The first of the two may have finished since this request began.
		session, err := p.service.Resume(ctx, p.cookie.read(c))
		if err != nil {
			return err
		}
		return p.service.ChangePassword(ctx, session, field(c, "password"), field(c, "password"))
	})
	return err == nil && refused == ""
}

// tryPassword runs what checks the member's password, under the same limit as
// signing in. If it is refused, it returns the status and the advice to show.
func (p *Pages) tryPassword(c *gin.Context, try func(context.Context, osn.Session) error) (status int, refused string, err error) {
	session := sessionOf(c)
	// This is no handle, so a stranger's guesses at signing in do not count here.
	key := "/" + session.Account.Handle
	if wait := p.attempts.withPassword(c.Request, key); wait > 0 {
		return http.StatusTooManyRequests, askToWait(c, wait), nil
	}
	if err = try(c.Request.Context(), session); err == nil {
		p.attempts.succeeded(key)
	} else if advice, ok := refusal(err); ok {
		return http.StatusUnprocessableEntity, advice, nil
	}
	return 0, "", err
}

func (p *Pages) endSignIn(c *gin.Context, viewer osn.Viewer) error {
	if c.Param("id") == sessionOf(c).ID.String() {
		return p.signOut(c)
	}
	return actOnID(p.service.EndSignIn, "/account?done=end")(c, viewer)
}

func (p *Pages) showDeleteAccount(c *gin.Context, viewer osn.Viewer) error {
	return p.renderDeleteAccount(c, viewer, http.StatusOK, "")
}

func (p *Pages) renderDeleteAccount(c *gin.Context, viewer osn.Viewer, status int, refused string) error {
	return p.show(c, viewer, status, func(_ context.Context, _ *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		return ui.DeleteAccount{Frame: frame, HasPassword: sessionOf(c).HasPassword, Sure: field(c, "sure") != "", Refused: refused}, nil
	})
}

func (p *Pages) deleteAccount(c *gin.Context, viewer osn.Viewer) error {
	if field(c, "sure") == "" {
		return p.renderDeleteAccount(c, viewer, http.StatusUnprocessableEntity, "Tick the box to say that you mean it.")
	}
	defer allow(c, deletionTimeout)()
	// Only a writer with no deadline refuses a new one.
	_ = http.NewResponseController(c.Writer).SetWriteDeadline(time.Now().Add(deletionTimeout + handlerTimeout))
	status, refused, err := p.tryPassword(c, func(ctx context.Context, session osn.Session) error {
		return p.service.DeleteAccount(ctx, session, field(c, "password"))
	})
	switch {
	case err != nil:
		return err
	case refused != "":
		return p.renderDeleteAccount(c, viewer, status, refused)
	}
	p.cookie.clear(c)
	return p.render(c, http.StatusOK, ui.Problem{Title: "Your account is deleted", Advice: "All that was yours is gone from this site. Take care."})
}

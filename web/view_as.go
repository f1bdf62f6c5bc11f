package web

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

const (
	viewAsPath  = "/view-as"
	stopViewing = viewAsPath + "/stop"
)

//nolint:errname // It is a page, like the others.
var problemViewingAs = problemError{http.StatusConflict, "You are viewing as someone else",
	"Nothing was changed. Choose “Back to my own view”, and then send it again."}

// viewingAs returns the viewer for a page that "view as" applies to: narrowed and
// unable to write while that is on, and otherwise unchanged.
func (p *Pages) viewingAs(c *gin.Context, viewer osn.Viewer) (osn.Viewer, error) {
	other, on := p.onlooker(c)
	if _, already := viewer.ViewingAs(); !on || already {
		return viewer, nil
	}
	narrowed, err := p.service.ViewAs(c.Request.Context(), viewer, other)
	if errors.Is(err, osn.ErrNotFound) { // they have gone since, and the banner says who is left
		return p.service.ViewAs(c.Request.Context(), viewer, uuid.Nil)
	}
	return narrowed, err
}

// refuseWhileViewingAs refuses every form while "view as" is on, but those that change or end it.
func (p *Pages) refuseWhileViewingAs(c *gin.Context) error {
	if _, on := p.onlooker(c); on && c.Request.Method == http.MethodPost && !strings.HasPrefix(c.FullPath(), viewAsPath) {
		return problemViewingAs
	}
	return nil
}

// viewingAsBanner returns what the template "viewing-as" takes, or nil where "view as" is off.
func (p *Pages) viewingAsBanner(c *gin.Context, viewer osn.Viewer) *ui.ViewingAs {
	if _, on := p.onlooker(c); !on {
		return nil
	}
	other, narrowed := viewer.ViewingAs()
	if !narrowed {
		return &ui.ViewingAs{Aside: true, Back: "/"} // It holds no address, so hidden stays the same as missing.
	}
	banner := &ui.ViewingAs{Back: c.Request.URL.RequestURI()}
	if other.ID != uuid.Nil {
		banner.Person = new(view.PersonOf(&other))
	}
	return banner
}

// onlooker returns as whom this browser is viewing, with uuid.Nil for a stranger.
func (p *Pages) onlooker(c *gin.Context) (other uuid.UUID, on bool) {
	cookie, err := c.Request.Cookie(p.onlookerCookie())
	if err != nil {
		return uuid.Nil, false
	}
	id, ours := strings.CutPrefix(cookie.Value, p.sessionMark(c))
	other, err = uuid.Parse(id)
	return other, ours && err == nil
}

func (p *Pages) onlookerCookie() string { return p.cookie.name() + "-as" }

// sessionMark ties "view as" to one sign-in, so that the next in this browser starts in its own view.
func (p *Pages) sessionMark(c *gin.Context) string {
	sum := sha256.Sum256([]byte("view as " + p.cookie.read(c)))
	return hex.EncodeToString(sum[:8]) + "."
}

// setOnlooker sets the cookie until the browser closes or, for no value, deletes it.
func (p *Pages) setOnlooker(c *gin.Context, value string) {
	cookie := &http.Cookie{ //nolint:gosec // A site on plain HTTP cannot use Secure.
		Name: p.onlookerCookie(), Value: value, Path: "/", Secure: p.cookie.secure, HttpOnly: true, SameSite: http.SameSiteLaxMode,
	}
	if value == "" {
		cookie.MaxAge = -1
	}
	http.SetCookie(c.Writer, cookie)
}

func (p *Pages) showViewAs(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, p.viewAsPage(c, "", ""))
}

func (p *Pages) viewAsPage(c *gin.Context, handle, refused string) loader {
	_, on := p.onlooker(c)
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		// What is for the viewer alone keeps out all their friends, and so lists them by name.
		everyone, err := snap.Reach(ctx, osn.Plan{Audience: osn.Audience{Level: labels.VeryHigh}})
		return ui.ViewAs{Frame: frame, Who: ui.WhoField{Handle: handle, Friends: everyone.KeptOut, Refused: refused}, On: on, Next: nextAddress(c)}, err
	}
}

// startViewingAs views as the member "handle" or, with "stranger" or no handle, as a
// stranger. It goes on to "next", or else to the viewer's profile.
func (p *Pages) startViewingAs(c *gin.Context, viewer osn.Viewer) error {
	var me, other osn.Member
	ctx, handle := c.Request.Context(), field(c, "handle")
	err := p.service.Read(ctx, viewer, func(snap *osn.Snapshot) (err error) {
		if me, err = snap.Me(ctx); err == nil && handle != "" && field(c, "stranger") == "" {
			other, err = findPerson(ctx, snap, handle)
		}
		return err
	})
	if err == nil && other.ID == me.ID {
		err = &osn.Error{Code: osn.BadInput, Message: "that is you; choose someone else"}
	}
	if err != nil {
		if advice, ok := refusal(err); ok {
			return p.show(c, viewer, http.StatusUnprocessableEntity, p.viewAsPage(c, handle, advice))
		}
		return err
	}
	p.setOnlooker(c, p.sessionMark(c)+other.ID.String())
	if field(c, "next") == "" {
		return redirect(c, "/people/"+me.Handle)
	}
	return redirect(c, nextAddress(c))
}

func (p *Pages) stopViewingAs(c *gin.Context) error {
	p.setOnlooker(c, "")
	return redirect(c, nextAddress(c))
}

// findPerson finds the member whose handle was typed, with or without its @, or else
// the only one whose name fits.
func findPerson(ctx context.Context, snap *osn.Snapshot, typed string) (osn.Member, error) {
	member, err := snap.MemberByHandle(ctx, bareHandle(typed))
	if !errors.Is(err, osn.ErrNotFound) {
		return member, err
	}
	fitting, err := snap.People(ctx, typed, osn.Page{First: 1})
	switch {
	case err != nil:
		return osn.Member{}, err
	case fitting.More:
		return osn.Member{}, &osn.Error{Code: osn.BadInput, Message: "that fits several people; pick one from the list, or type their handle"}
	case len(fitting.Items) == 0:
		return osn.Member{}, &osn.Error{Code: osn.BadInput, Message: "nobody has that handle or name; check its spelling"}
	}
	return fitting.Items[0], nil
}

func bareHandle(typed string) string { return strings.TrimPrefix(strings.TrimSpace(typed), "@") }

package web

import (
	"errors"
	"net/http"
	"net/url"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/web/internal/oauth"
)

func (p *Pages) mountOAuth(engine *gin.Engine) {
	p.oauth.Mount(engine)
	engine.Match([]string{http.MethodGet, http.MethodHead}, oauth.AuthorizePath, p.serve(p.authorize))
	engine.POST(oauth.AuthorizePath, p.authorizeByForm)
}

// authorize takes a member whom an app has sent on to the consent page, or back to the app.
func (p *Pages) authorize(c *gin.Context) error {
	keepOpener(c)
	signedIn, err := p.signedInAt(c)
	if err != nil {
		return err
	}
	next, err := p.oauth.Authorize(c.Request.Context(), c.Request.URL.Query(), signedIn)
	if why, ok := errors.AsType[oauth.MisdirectedError](err); ok {
		return problemError{http.StatusBadRequest, "This app cannot be connected",
			why.Error() + " Nothing was shared. Only the app's developer can mend this."}
	}
	if err != nil {
		return err
	}

	to := "/consent?" + url.Values{"request": {next.ID}}.Encode()
	switch {
	case next.Refusal != "":
		to = next.Refusal
	case next.SignInAgain:
		to = "/signin?" + url.Values{"next": {to}}.Encode()
	}
	return redirect(c, to)
}

// authorizeByForm takes the form that OpenID Connect lets an app's own site post. It
// changes nothing, and sends the browser to ask by GET, which carries the session.
func (p *Pages) authorizeByForm(c *gin.Context) {
	protect(c.Writer.Header())
	keepOpener(c)
	c.Request.Body = http.MaxBytesReader(c.Writer, c.Request.Body, limits.AuthorizeFormBytes)
	err := c.Request.ParseForm()
	if _, tooLong := errors.AsType[*http.MaxBytesError](err); tooLong {
		p.showProblem(c, problemError{http.StatusRequestEntityTooLarge, "That is too much to send", "The app's request is too long. Tell whoever made it."})
		return
	}
	if err != nil {
		p.showProblem(c, problemUnreadable)
		return
	}
	c.Redirect(http.StatusSeeOther, oauth.AuthorizePath+"?"+c.Request.PostForm.Encode())
}

// signedInAt returns when the browser's session began, or zero if it has none.
func (p *Pages) signedInAt(c *gin.Context) (time.Time, error) {
	viewer, err := p.service.Session(c.Request.Context(), p.cookie.read(c))
	if isUnauthenticated(err) {
		return time.Time{}, nil
	}
	return viewer.SignedInAt(), err
}

package web

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"unicode"
	"unicode/utf8"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
)

// problemError is a request's end on a page that says only what went wrong. That
// page needs no database, and is the same for everyone.
type problemError struct {
	status        int
	title, advice string
}

func (e problemError) Error() string { return e.title }

//nolint:errname // These are pages, and nothing compares errors with them.
var (
	problemNotFound = problemError{http.StatusNotFound, "Nothing to see here",
		"This page does not exist, or it is not shared with you."}
	problemSignedOut = problemError{http.StatusUnauthorized, "You are signed out",
		"Nothing was saved. Sign in, and then send it again."}
	problemCrossOrigin = problemError{http.StatusForbidden, "That came from another site",
		"Nothing was changed. If you meant to do it, start again from here."}
	problemTooLarge = problemError{http.StatusRequestEntityTooLarge, "That is too much to send",
		fmt.Sprintf("A form holds at most %d MB. Go back, and shorten what you wrote.", limits.FormBytes>>20)}
	problemUnreadable = problemError{http.StatusBadRequest, "That form could not be read",
		"Nothing was changed. Go back, and send it again."}
	problemOutage = problemError{http.StatusServiceUnavailable, "The light is out for a moment",
		"The fault is on our side. Please try again shortly."}
)

// fail answers with the page for err. An error that is not the member's doing is
// logged by its route, since an address can hold a secret.
func (p *Pages) fail(c *gin.Context, err error) {
	if problem, ok := errors.AsType[problemError](err); ok {
		p.showProblem(c, problem)
		return
	}
	switch told := osn.Describe(err); told.Code {
	case osn.NotFound:
		p.showProblem(c, problemNotFound)
	case osn.Unauthenticated:
		p.askToSignIn(c)
	case osn.Denied:
		p.showProblem(c, problemError{http.StatusForbidden, "You cannot do that", sentence(told.Message)})
	case osn.BadInput, osn.Limit:
		p.showProblem(c, problemError{http.StatusBadRequest, "That did not work", sentence(told.Message)})
	default:
		if !errors.Is(err, context.Canceled) {
			p.log.ErrorContext(c.Request.Context(), "a page failed", "method", c.Request.Method, "route", c.FullPath(), "error", err)
		}
		c.Header("Retry-After", "10")
		p.showProblem(c, problemOutage)
	}
}

// showProblem also hands back any text that came with the request, so that it is not lost.
func (p *Pages) showProblem(c *gin.Context, problem problemError) {
	page := ui.Problem{Title: problem.title, Advice: problem.advice, Draft: typedText(c)}
	// Other problems leave it out, so that hidden and absent have the very same page.
	if problem.status >= http.StatusInternalServerError || problem.status == http.StatusTooManyRequests {
		page.RequestID = c.Writer.Header().Get("X-Request-Id")
	}
	page.ViewingAs = p.viewingAsBanner(c, osn.Viewer{})
	if err := p.render(c, problem.status, page); err != nil {
		p.log.ErrorContext(c.Request.Context(), "the page for a problem failed", "error", err)
		c.String(problem.status, "%s\n", problem.title)
	}
}

// refusal returns what to tell a member who can mend err by changing their form.
func refusal(err error) (advice string, ok bool) {
	told := osn.Describe(err)
	return sentence(told.Message), told.Code == osn.BadInput || told.Code == osn.Limit || told.Code == osn.Denied
}

// sentence gives the message of an error a capital and a full stop.
func sentence(message string) string {
	first, size := utf8.DecodeRuneInString(message)
	return string(unicode.ToUpper(first)) + message[size:] + "."
}

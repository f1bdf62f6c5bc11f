package web

import (
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/oauth"
)

// maxRefusedFormBytes is how much of a refused form is read, to hand back what was typed.
const maxRefusedFormBytes = 256 << 10

// Refuse answers a request that will not be served, in the form that its route's
// clients expect, and without the database. The status is 429 for a client that
// asks too often, 503 for a server that is too busy, or 500. The caller sets Retry-After.
func (p *Pages) Refuse(c *gin.Context, status int) {
	if oauth.IsEndpoint(c.FullPath()) {
		oauth.Refuse(c.Writer, status)
		return
	}
	protect(c.Writer.Header())
	problem, code := problemError{status, problemOutage.title, problemOutage.advice}, osn.Internal
	switch status {
	case http.StatusTooManyRequests:
		problem.title, problem.advice, code = "That is too much at once", "Nothing was changed. Wait a few seconds, and try again.", osn.Limit
	case http.StatusServiceUnavailable:
		problem.title, problem.advice = "The site is very busy", "Nothing was changed. Wait a few seconds, and try again."
	}
	if strings.HasPrefix(c.FullPath(), "/media") && !opensAsPage(c) {
		c.Header("Access-Control-Allow-Origin", "*")
		c.Header("Access-Control-Expose-Headers", "*")
		answerError(c, status, osn.Error{Code: code, Message: problem.title + ". " + problem.advice})
		return
	}
	if c.Request.PostForm == nil && p.origins.Check(c.Request) == nil {
		c.Request.Body = http.MaxBytesReader(c.Writer, c.Request.Body, maxRefusedFormBytes)
		_ = c.Request.ParseMultipartForm(maxRefusedFormBytes) // It reads a plain form too. What fails is not handed back.
	}
	p.showProblem(c, problem)
}

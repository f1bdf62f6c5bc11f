package web

import (
	"regexp"
	"strings"

	"github.com/gin-gonic/gin"
)

// keepOpener lets an app that opened this window as a popup keep its hold on it. One
// response with the usual policy, even a redirect, would cut the two apart for good.
func keepOpener(c *gin.Context) { c.Header("Cross-Origin-Opener-Policy", "unsafe-none") }

// beforeConsent does the same for a page that the member passes on the way to an app's question.
func beforeConsent(h handler) handler {
	return func(c *gin.Context) error {
		if strings.HasPrefix(nextAddress(c), consentPath+"?") {
			keepOpener(c)
		}
		return h(c)
	}
}

var formAction = regexp.MustCompile(`form-action [^;]*(; )?`)

// allowFormsToLeave lifts the policy on where a page's forms lead. Chromium holds every
// redirect after a form to it, the app's own later ones included, and no source in a
// policy can name an IPv6 address.
func allowFormsToLeave(c *gin.Context) {
	const name = "Content-Security-Policy"
	c.Header(name, formAction.ReplaceAllString(c.Writer.Header().Get(name), ""))
}

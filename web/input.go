package web

import (
	"cmp"
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
)

// field returns a field of the posted form. It never looks in the address.
func field(c *gin.Context, name string) string { return c.Request.PostForm.Get(name) }

// typedText returns the form's text with the line breaks as typed: browsers send each as CRLF.
func typedText(c *gin.Context) string { return strings.ReplaceAll(field(c, "text"), "\r\n", "\n") }

// parseID reads an object's id. What cannot be one is not found, like any other.
func parseID(text string) (uuid.UUID, error) {
	id, err := uuid.Parse(text)
	if err != nil || id == uuid.Nil {
		return uuid.Nil, osn.ErrNotFound
	}
	return id, nil
}

// optionalID is parseID, with uuid.Nil for no text.
func optionalID(text string) (uuid.UUID, error) {
	if text == "" {
		return uuid.Nil, nil
	}
	return parseID(text)
}

// nextAddress returns the page of this site that the request asks to go on to.
func nextAddress(c *gin.Context) string {
	return localAddress(cmp.Or(field(c, "next"), c.Query("next")))
}

// localAddress returns next if every browser reads it as a path on this site, and
// otherwise the home page. Browsers take a backslash for a slash, and skip tabs
// and line breaks.
func localAddress(next string) string {
	unsafe := func(r rune) bool { return r <= ' ' || r > '~' || r == '\\' }
	if _, err := url.Parse(next); err != nil ||
		!strings.HasPrefix(next, "/") || strings.HasPrefix(next, "//") || strings.ContainsFunc(next, unsafe) {
		return "/"
	}
	return next
}

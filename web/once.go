package web

import (
	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
)

// once returns the viewer with which a form makes an object, so that sending it twice
// makes one. The form holds the template "once". Its address and content count too, so
// going back and writing something else makes a second. what tells apart the objects
// that one form makes.
func once(c *gin.Context, viewer osn.Viewer, what string) osn.Viewer {
	if field(c, "once") == "" {
		return viewer
	}
	return viewer.Once(what + " " + c.Request.URL.Path + "?" + c.Request.PostForm.Encode())
}

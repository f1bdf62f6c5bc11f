package web

import (
	"fmt"
	"net/http"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/export"
)

// exportTimeout is for a whole export, which can hold many files.
const exportTimeout = 12 * time.Hour

func (p *Pages) export(c *gin.Context, _ osn.Viewer) error {
	defer allow(c, exportTimeout)()
	// A handle needs no escaping.
	name := fmt.Sprintf("lamplight-%s-%s.zip", sessionOf(c).Account.Handle, time.Now().Format(time.DateOnly))
	c.Header("Content-Type", "application/zip")
	c.Header("Content-Disposition", `attachment; filename="`+name+`"`)
	err := export.Write(c.Request.Context(), patientWriter{c.Writer}, p.service, p.cookie.read(c))
	if err == nil {
		return nil
	}
	if !c.Writer.Written() {
		c.Writer.Header().Del("Content-Type")
		c.Writer.Header().Del("Content-Disposition")
		return err
	}
	if c.Request.Context().Err() == nil {
		p.log.ErrorContext(c.Request.Context(), "an export was cut short", "error", err)
	}
	// Only a broken connection tells a browser that a download is not whole.
	panic(http.ErrAbortHandler)
}

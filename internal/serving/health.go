package serving

import (
	"context"
	"net/http"
	"time"

	"github.com/gin-gonic/gin"
	"golang.org/x/sync/singleflight"

	"github.com/lamplight/lamplight/osn"
)

const (
	healthPath    = "/healthz"
	healthTimeout = 2 * time.Second
)

// health answers 200 while the database does. Nothing limits it, so all who ask at
// once share one probe.
func health(site *osn.Service) gin.HandlerFunc {
	var probes singleflight.Group
	return func(c *gin.Context) {
		c.Header("Cache-Control", "no-store")
		_, err, _ := probes.Do("", func() (any, error) {
			ctx, cancel := context.WithTimeout(context.WithoutCancel(c.Request.Context()), healthTimeout)
			defer cancel()
			return struct{}{}, site.Ping(ctx)
		})
		if err != nil {
			c.String(http.StatusServiceUnavailable, "the database does not answer\n")
			return
		}
		c.String(http.StatusOK, "ok\n")
	}
}

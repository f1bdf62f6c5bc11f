package serving

import (
	"cmp"
	"log/slog"
	"net/http"
	"runtime/debug"
	"time"

	"github.com/gin-gonic/gin"
)

// statusHungUp stands for a request whose client left before it was answered, as in nginx.
const statusHungUp = 499

// observe logs and counts a request by its route's pattern, since an address can
// hold a secret or a handle.
func (s *Server) observe(c *gin.Context) {
	ctx, start := c.Request.Context(), time.Now()
	method, route := knownMethod(c.Request.Method), cmp.Or(c.FullPath(), "unknown")
	defer func() {
		took, status, level := time.Since(start), c.Writer.Status(), slog.LevelInfo
		switch {
		case status >= http.StatusInternalServerError && ctx.Err() != nil:
			status = statusHungUp
		case status == http.StatusOK && (route == healthPath || route == "/assets/:name"):
			level = slog.LevelDebug
		}
		s.metrics.count(method, route, status, took)
		s.log.LogAttrs(ctx, level, "request", slog.String("method", method), slog.String("route", route),
			slog.Int("status", status), slog.Float64("ms", float64(took.Microseconds())/1000))
	}()
	c.Next()
}

// knownMethod keeps a client's own words out of logs and labels.
func knownMethod(method string) string {
	switch method {
	case http.MethodGet, http.MethodHead, http.MethodPost, http.MethodOptions, http.MethodPut, http.MethodPatch, http.MethodDelete:
		return method
	}
	return "OTHER"
}

// survive turns a panic into a 500 or, if the answer has begun, into a broken connection.
func (s *Server) survive(c *gin.Context) {
	defer func() {
		value := recover()
		if value == nil {
			return
		}
		meant := value == http.ErrAbortHandler //nolint:errorlint // As net/http has it.
		if !meant {
			s.metrics.panics.Inc()
			s.log.ErrorContext(c.Request.Context(), "a request panicked", panicKey, value, "stack", string(debug.Stack()))
		}
		if meant || c.Writer.Written() {
			panic(http.ErrAbortHandler)
		}
		id := c.Writer.Header().Get(requestIDHeader)
		clear(c.Writer.Header()) // They were for another answer.
		c.Header(requestIDHeader, id)
		s.refuse(c, http.StatusInternalServerError)
	}()
	c.Next()
}

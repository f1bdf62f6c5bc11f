package tour

import (
	"context"
	"log/slog"
	"net/http/httptest"
	"net/url"
	"sync"
	"testing"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/internal/demo"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web"
)

func TestMain(m *testing.M) {
	gin.SetMode(gin.TestMode)
	slog.SetLogLoggerLevel(slog.LevelError)
	testdb.Main(m)
}

// site is the whole product on a loopback port.
type site struct {
	*osn.Service
	t      *testing.T
	ctx    context.Context
	api    *graphapi.API
	engine *gin.Engine
	base   *url.URL
	// served holds each route that has answered a request with 200.
	served sync.Map
}

func newSite(t *testing.T) *site {
	t.Parallel()
	server := httptest.NewUnstartedServer(nil)
	s := &site{Service: osn.New(testdb.New(t)), t: t, ctx: t.Context(), engine: gin.New()}
	s.base = &url.URL{Scheme: "http", Host: server.Listener.Addr().String()}
	log := slog.New(slog.NewTextHandler(t.Output(), nil))
	s.api = must(graphapi.New(s.Service, graphapi.BuiltinViews(), log))
	s.engine.Use(func(c *gin.Context) {
		if c.Next(); c.Writer.Status() == 200 {
			s.served.Store(c.Request.Method+" "+c.FullPath(), true)
		}
	})
	must(web.New(s.Service, web.Config{URL: s.base, API: s.api, Log: log, NoRateLimit: true})).Mount(s.engine)
	server.Config.Handler = s.engine
	server.Start()
	t.Cleanup(s.api.Close)
	t.Cleanup(server.Close)
	return s
}

func newDemo(t *testing.T) *site {
	s := newSite(t)
	must(s.Demo(s.ctx, func(empty *osn.Service) error { return demo.Fill(s.ctx, empty) }))
	return s
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (s *site) viewer(handle string) osn.Viewer { return must(s.ActAs(s.ctx, handle)) }

func (s *site) link(handle string) string {
	return web.SignInLink(s.base, must(s.SignInLink(s.ctx, s.viewer(handle))))
}

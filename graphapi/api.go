// Package graphapi is the GraphQL endpoint, through which members' own scripts
// and other people's apps reach a site.
//
// An app's operation is labelled with the [Views] that cover it, and is checked
// against the app's grant as a whole before any of it runs. What then runs is a
// document printed from the analysed operation, never the client's own text. It
// runs as the member, through package osn, which decides what rows exist.
package graphapi

import (
	"cmp"
	"log/slog"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/graphapi/internal/disclosure"
	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/graphapi/internal/resolve"
	"github.com/lamplight/lamplight/graphapi/internal/schema"
	"github.com/lamplight/lamplight/internal/lru"
	"github.com/lamplight/lamplight/osn"
)

// API is the endpoint of one site. It is safe for concurrent use.
type API struct {
	service  *osn.Service
	views    *Views
	log      *slog.Logger
	executor *resolve.Executor
	requests *requestLog

	documents *lru.Cache[string, *operation.Document]
	analyses  *lru.Cache[digest, *disclosure.Analysis]
	grants    *lru.Cache[digest, *disclosure.Grant]
}

// New returns the endpoint of a site whose apps are held to views. The causes
// of internal errors go to log, or the default one if that is nil, and never to a
// client. Call [API.Close] before closing the database.
func New(service *osn.Service, views *Views, log *slog.Logger) (*API, error) {
	log = cmp.Or(log, slog.Default())
	a := &API{
		service: service, views: views, log: log,
		requests:  newRequestLog(service.LogAppRequests, log),
		grants:    lru.New[digest, *disclosure.Grant](cachedScopes),
		documents: lru.New[string, *operation.Document](cacheBytes),
		analyses:  lru.New[digest, *disclosure.Analysis](cacheBytes),
	}
	var err error
	if a.executor, err = resolve.New(schema.Source, service, a.disclose, log); err != nil {
		return nil, err
	}
	return a, nil
}

// Close writes what is still to be added to the apps' logs, or gives up after a
// few seconds. Later requests are answered, but not logged.
func (a *API) Close() { a.requests.close() }

// Views returns the views that apps are held to.
func (a *API) Views() *Views { return a.views }

// Mount serves the endpoint at /graphql. It takes bearer tokens alone and
// allows every origin, so it must not stand behind a guard against cross-site
// requests.
func (a *API) Mount(router gin.IRouter) {
	router.Any("/graphql", gin.WrapF(a.serve))
}

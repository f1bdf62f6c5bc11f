package serving

import (
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/lamplight/lamplight/internal/limits"
)

// A kind is a class of requests, with how many may be open at once on the server
// and from one client. That bounds the memory that slow clients can hold, and
// transfers together leave most of the room to others.
type kind struct {
	name           string
	most, byClient int
}

var (
	anyRequest = kind{"any", limits.Open, limits.OpenByClient}
	upload     = kind{"upload", limits.Uploads, limits.UploadsByClient}
	download   = kind{"download", limits.Downloads, limits.DownloadsByClient}
	export     = kind{"export", limits.Exports, limits.ExportsByClient}
)

// answerKind returns the kind of a route whose answer can be long.
func answerKind(route string) (k kind, long bool) {
	if route == "/account/export" {
		return export, true
	}
	return download, strings.HasPrefix(route, "/media/") || strings.Contains(route, "/files/")
}

// A census counts the open requests of each kind. It holds only clients that have some.
type census struct {
	limitClients bool

	mu      sync.Mutex
	totals  map[kind]int
	clients map[holder]int
}

type holder struct {
	kind   kind
	client string
}

func newCensus(limitClients bool) *census {
	return &census{limitClients: limitClients, totals: map[kind]int{}, clients: map[holder]int{}}
}

// enter counts a request until leave is called, or returns why there is no room for it.
func (c *census) enter(h holder) *refusal {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.limitClients && c.clients[h] >= h.kind.byClient:
		return &refusal{clientOpen, http.StatusTooManyRequests, time.Second}
	case c.totals[h.kind] >= h.kind.most:
		return &refusal{serverOpen, http.StatusServiceUnavailable, overloadPause}
	}
	c.totals[h.kind]++
	c.clients[h]++
	return nil
}

func (c *census) leave(h holder) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.totals[h.kind]--
	if c.clients[h]--; c.clients[h] == 0 {
		delete(c.clients, h)
	}
}

func (c *census) open(k kind) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.totals[k]
}

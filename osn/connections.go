package osn

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Connection is an app that the viewer has granted something.
type Connection struct {
	App   App
	Since time.Time
	// Grant's Ceiling and Floor are never nil.
	Grant Grant
	// Struck says for each of the grant's sides whether it has been struck out.
	Struck []bool
	// Seen names the scopes that the app's answered operations have needed, sorted.
	Seen []string
	// Version changes whenever Grant or Struck does.
	Version string
}

func versionOf(g *store.Grant) string { return fmt.Sprint(g.Connection, g.Revision, g.Struck) }

// Connections returns the apps that the viewer has connected, oldest first.
func (s *Snapshot) Connections(ctx context.Context) ([]Connection, error) {
	return serveInPerson(s, func() ([]Connection, error) {
		var grants []*store.Grant
		s.tx.Grants(s.viewer.user, func(g *store.Grant) { grants = append(grants, g) })
		s.facts.wantGroups()
		if err := s.tx.Flush(ctx); err != nil {
			return nil, err
		}
		apps, err := s.apps(ctx, mapped(grants, func(g *store.Grant) uuid.UUID { return g.App })...)
		return mapped(grants, func(g *store.Grant) Connection {
			c := Connection{App: apps[g.App], Since: g.CreatedAt, Seen: g.Seen, Version: versionOf(g), Grant: Grant{
				Scopes: scopesOf(g.Scopes), Sides: mapped(g.Sides, scopesOf), Declined: g.Declined, Concealed: Links(g.Concealed),
				Ceiling: &g.Bounds.Ceiling, Floor: &g.Bounds.Floor, Groups: s.groupNames(g.Bounds.Groups &^ labels.Friends),
			}}
			for i := range g.Sides {
				c.Struck = append(c.Struck, g.Struck>>i&1 == 1)
			}
			return c
		}), err
	})
}

// AppRequest is an operation that an app has sent.
type AppRequest struct {
	At time.Time
	// Refusal is the error code, or empty if it was answered.
	Refusal Code
	// Operation is the app's own text, cut short if it was long.
	Operation string
	// Scopes are those that it needed, or where it was refused, those that it lacked.
	Scopes []string
	// Links are those for which it was refused as [Concealed].
	Links Links
}

// A grant's log keeps its latest answers and, apart from those, its latest
// refusals, so that an app cannot bury the one under the other.
const (
	loggedPerKind      = 50
	maxLoggedOperation = 2_000 // bytes
)

// AppRequests returns the latest operations that an app has sent for the viewer, newest first.
func (s *Snapshot) AppRequests(ctx context.Context, app uuid.UUID) ([]AppRequest, error) {
	return serveInPerson(s, func() ([]AppRequest, error) {
		var log []AppRequest
		s.tx.AppRequests(s.viewer.user, app, func(r store.AppRequest) {
			log = append(log, AppRequest{At: r.At, Refusal: Code(r.Refusal), Operation: r.Operation, Scopes: r.Scopes, Links: Links(r.Links)})
		})
		err := s.tx.Flush(ctx)
		return log, err
	})
}

// LogEntry is an operation, and the app that sent it.
type LogEntry struct {
	App Viewer
	AppRequest
}

// LogAppRequests adds entries, given oldest first, to the logs of their grants.
// It leaves out those of viewers who are no connected app, or no longer are.
func (s *Service) LogAppRequests(ctx context.Context, entries []LogEntry) error {
	type kind struct {
		connection uuid.UUID
		refused    bool
	}
	counts, grants, logs := map[kind]int{}, map[uuid.UUID]*store.Grant{}, map[uuid.UUID][]store.AppRequest{}
	for _, e := range slices.Backward(entries) {
		if !e.App.isConnected() {
			continue
		}
		g := e.App.grant
		k := kind{g.Connection, e.Refusal != ""}
		if counts[k]++; counts[k] <= loggedPerKind {
			grants[g.Connection] = g
			logs[g.Connection] = append(logs[g.Connection],
				store.AppRequest{At: e.At, Refusal: string(e.Refusal), Operation: excerpt(e.Operation), Scopes: e.Scopes, Links: uint8(e.Links)})
		}
	}
	for _, log := range logs {
		slices.Reverse(log)
	}
	return s.db.Write(ctx, func(tx *store.Tx) error {
		// In one order on every server, so that two batches cannot deadlock.
		for _, connection := range slices.SortedFunc(maps.Keys(logs), func(a, b uuid.UUID) int { return slices.Compare(a[:], b[:]) }) {
			tx.LogRequests(grants[connection], logs[connection])
			tx.TrimLog(grants[connection], loggedPerKind)
		}
		return nil
	})
}

// excerpt makes any text fit for the log.
func excerpt(text string) string {
	if len(text) > maxLoggedOperation {
		text = text[:maxLoggedOperation] + "…"
	}
	return strings.ToValidUTF8(strings.ReplaceAll(text, "\x00", "\uFFFD"), "\uFFFD")
}

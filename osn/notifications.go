package osn

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/cursor"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Notification tells the viewer of something that concerns them.
type Notification struct {
	ID     uuid.UUID
	Event  Event
	At     time.Time
	Unread bool
	// Actor is nil on a notice from the site.
	Actor *Member
	// Object is what the actor made, and PostID the post that it is or hangs under.
	// Both are empty where nothing was made, and for a tag in something hidden.
	Object *Object
	PostID uuid.UUID
	// TagID is set on a tag, visible or not, so that the viewer can remove it.
	TagID uuid.UUID
}

// MaxUnread is where [Snapshot.Unread] stops counting.
const MaxUnread = 100

// Notifications lists what the viewer has been told of in the last 90 days,
// newest first. Each is decided as it is read, and is gone while its object or its
// actor is hidden. Only a tag of the viewer's outlasts the visibility of its object.
//
// An app gets only those with an object that it can see.
func (s *Snapshot) Notifications(ctx context.Context, page Page) (List[Notification], error) {
	return serve(s, func() (List[Notification], error) {
		before, err := page.objectsAfter(limits.Page)
		if err != nil {
			return List[Notification]{}, err
		}
		var all []news
		if page.Count {
			if all, err = s.scanNews(ctx, false, nil, -1); err != nil {
				return List[Notification]{}, err
			}
		}
		rest, err := s.scanNews(ctx, false, before, page.First+1)
		if err != nil {
			return List[Notification]{}, err
		}
		list := cut(page, rest, len(all), func(n news) string { return cursor.Object(n.CreatedAt, n.PublicID) })
		items, err := s.showNews(ctx, list.Items)
		return List[Notification]{Items: items, More: list.More, Cursor: list.Cursor, Total: list.Total}, err
	})
}

// Unread counts the viewer's unread notifications, up to [MaxUnread].
func (s *Snapshot) Unread(ctx context.Context) (int, error) {
	return serve(s, func() (int, error) {
		unread, err := s.scanNews(ctx, true, nil, MaxUnread)
		return len(unread), err
	})
}

// MarkRead marks the viewer's notifications as read, up to and including those of a time.
func (s *Service) MarkRead(ctx context.Context, v Viewer, until time.Time) error {
	return s.changeSettings(ctx, v, func(c *change) error {
		c.tx.MarkRead(c.me.ID, until)
		return nil
	})
}

// news is a stored notification that the viewer may be shown.
type news struct {
	store.Notification
	node *node
}

// scanNews returns the first notifications before a position that may be shown,
// as many as are enough, or all of them for a negative number.
func (s *Snapshot) scanNews(ctx context.Context, unreadOnly bool, before *store.Position, enough int) ([]news, error) {
	var shown []news
	for limit := max(enough, 0) + spareCandidates; ; limit = min(limit*batchGrowth, maxCandidates) {
		batch, err := s.loadNews(ctx, unreadOnly, before, limit)
		if err != nil {
			return nil, err
		}
		for _, n := range batch {
			before = &n.Position
			if s.mayHear(n) {
				if shown = append(shown, n); len(shown) == enough {
					return shown, nil
				}
			}
		}
		if len(batch) < limit {
			return shown, nil
		}
	}
}

func (s *Snapshot) loadNews(ctx context.Context, unreadOnly bool, before *store.Position, limit int) ([]news, error) {
	var batch []news
	s.tx.Notifications(s.viewer.user, unreadOnly, before, limit, func(n store.Notification) { batch = append(batch, news{Notification: n}) })
	if err := s.tx.Flush(ctx); err != nil {
		return nil, err
	}
	for _, n := range batch {
		if n.Actor != 0 {
			s.facts.wantUser(n.Actor)
		}
	}
	nodes, err := s.find(ctx, mapped(batch, func(n news) uuid.UUID { return n.Object })...)
	for i := range nodes {
		batch[i].node = nodes[i]
	}
	return batch, err
}

func (s *Snapshot) mayHear(n news) bool {
	switch {
	case n.Actor != 0 && !s.sees(s.facts.users[n.Actor]):
		return false
	case n.Object == uuid.Nil:
		return !s.viewer.IsApp()
	case n.node.visible():
		return true
	}
	return n.node != nil && Event(n.Kind) == Tagged && s.monitor.ListOwn(n.node.Object.Object).Granted()
}

func (s *Snapshot) showNews(ctx context.Context, all []news) ([]Notification, error) {
	shown, err := s.showVisible(ctx, mapped(all, func(n news) *node { return n.node }))
	if err != nil {
		return nil, err
	}
	actors, err := s.members(ctx, mapped(all, func(n news) objects.UserID { return n.Actor }))
	if err != nil {
		return nil, err
	}
	out := make([]Notification, len(all))
	for i, n := range all {
		out[i] = Notification{ID: n.PublicID, Event: Event(n.Kind), At: n.CreatedAt, Unread: n.Unread, Actor: actors[i], Object: shown[i]}
		if shown[i] != nil {
			out[i].PostID = n.node.post().PublicID
		}
		if out[i].Event == Tagged {
			out[i].TagID = n.Object
		}
	}
	return out, nil
}

package osn

import (
	"context"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
)

// OwnObject is something that the viewer owns or wrote.
type OwnObject struct {
	ID        uuid.UUID
	Type      labels.Type
	CreatedAt time.Time
	// Text is the object's own text. On a copy that is the note.
	Text  string
	Place *Place
	// Object is nil where it is not visible to the viewer.
	Object *Object
}

// OwnObjects lists what the viewer owns or wrote, newest first, so that they can
// withdraw it. It is the one list that holds objects which are not visible, and
// it shows nothing above them. Apps are denied.
func (s *Snapshot) OwnObjects(ctx context.Context, page Page) (List[OwnObject], error) {
	return serveInPerson(s, func() (List[OwnObject], error) {
		own, err := s.ownNodes(ctx, page)
		if err != nil {
			return List[OwnObject]{}, err
		}
		if err := s.loadContent(ctx, own.Items, true); err != nil {
			return List[OwnObject]{}, err
		}
		return List[OwnObject]{More: own.More, Cursor: own.Cursor, Total: own.Total, Items: mapped(own.Items, func(n *node) OwnObject {
			o := OwnObject{ID: n.PublicID, Type: n.Label.Type, CreatedAt: n.CreatedAt, Text: n.Body, Place: n.place}
			if n.visible() {
				o.Object = new(s.objectOf(n))
			}
			return o
		})}, nil
	})
}

func (s *Snapshot) ownNodes(ctx context.Context, page Page) (List[*node], error) {
	before, err := page.objectsAfter(limits.Page)
	if err != nil {
		return List[*node]{}, err
	}
	var (
		h     = s.newHaul()
		nodes []*node
		total int
	)
	s.tx.Own(s.viewer.user, before, page.First+1, h.pick(func(n *node, _ int) {
		if s.monitor.ListOwn(n.Object.Object).Granted() {
			nodes = append(nodes, n)
		}
	}))
	if page.Count {
		s.tx.CountOwn(s.viewer.user, &total)
	}
	if err := h.finish(ctx); err != nil {
		return List[*node]{}, err
	}
	slices.SortFunc(nodes, newestFirst)
	return cutNodes(page, nodes, total), nil
}

package osn

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Object is a post, comment, like, tag or location, as one viewer may see it.
// The people and objects around it come from a [Snapshot].
type Object struct {
	ID   uuid.UUID
	Type labels.Type
	// IsCopy says that it was made by sharing. Text is then the original's, and
	// Note holds the sharer's own words.
	IsCopy     bool
	CreatedAt  time.Time
	Text, Note string
	// Place is set on a location.
	Place *Place
	// Audience and Shareable are set only for the owner.
	Audience  *Audience
	Shareable bool
	// MinimumShareLevel is set only where the viewer may share it.
	MinimumShareLevel *labels.Level

	node *node
}

// Place is where someone was. Any part may be missing, but not all.
type Place struct {
	Country, City, Venue string
	Latitude, Longitude  *float64
	// At defaults to when the location was added.
	At time.Time
}

// show returns the content of nodes that the viewer has been granted.
func (q *inquiry) show(ctx context.Context, nodes ...*node) ([]Object, error) {
	if err := q.loadContent(ctx, nodes); err != nil {
		return nil, err
	}
	shown := make([]Object, len(nodes))
	for i, n := range nodes {
		shown[i] = q.objectOf(n)
	}
	return shown, nil
}

// showVisible is show for nodes that may be nil or hidden, which come back as nil.
func (q *inquiry) showVisible(ctx context.Context, nodes []*node) ([]*Object, error) {
	var visible []*node
	for _, n := range nodes {
		if n.visible() {
			visible = append(visible, n)
		}
	}
	shown, err := q.show(ctx, visible...)
	if err != nil {
		return nil, err
	}
	out := make([]*Object, len(nodes))
	for i, n := range nodes {
		if n.visible() {
			out[i], shown = &shown[0], shown[1:]
		}
	}
	return out, nil
}

func (q *inquiry) objectOf(n *node) Object {
	o := Object{
		ID: n.PublicID, Type: n.Label.Type, CreatedAt: n.CreatedAt,
		Text: n.original().Body, Place: (*Place)(n.place), node: n,
	}
	if n.source != nil {
		o.IsCopy, o.Note = true, n.Body
	}
	if n.Owner == q.viewer.user {
		o.Audience, o.Shareable = new(q.audienceOf(n.Label)), n.Shareable
	}
	if n.Parent == 0 {
		if level, ok := q.monitor.ShareLevel(n.path().Chain); ok {
			o.MinimumShareLevel = &level
		}
	}
	return o
}

// loadContent reads what did not come with the nodes' rows: long texts and places.
func (q *inquiry) loadContent(ctx context.Context, nodes []*node) error {
	var texts, places nodeSet
	for _, n := range nodes {
		for _, holder := range [...]*node{n, n.original()} {
			if holder.BodyLeftOut {
				texts.add(holder)
			}
		}
		if n.Label.Type == labels.Location && n.place == nil {
			places.add(n)
		}
	}
	if len(texts.ids) > 0 {
		q.tx.Bodies(texts.ids, func(id objects.ID, body string) {
			for _, n := range texts.nodes[id] {
				n.Body, n.BodyLeftOut = body, false
			}
		})
	}
	if len(places.ids) > 0 {
		q.tx.Places(places.ids, func(id objects.ID, place store.Place) {
			for _, n := range places.nodes[id] {
				n.place = &place
			}
		})
	}
	return q.tx.Flush(ctx)
}

// nodeSet groups nodes by object, since two queries can each make a node for one.
type nodeSet struct {
	ids   []objects.ID
	nodes map[objects.ID][]*node
}

func (s *nodeSet) add(n *node) {
	if s.nodes == nil {
		s.nodes = map[objects.ID][]*node{}
	}
	if s.nodes[n.ID] == nil {
		s.ids = append(s.ids, n.ID)
	}
	s.nodes[n.ID] = append(s.nodes[n.ID], n)
}

package osn

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/labels"
)

// Object is a post, comment, like, tag or location, as one viewer may see it.
// The people and objects around it come from a [Snapshot].
type Object struct {
	ID uuid.UUID
	// ParentID is uuid.Nil on a post.
	ParentID uuid.UUID
	Type     labels.Type
	// IsCopy says that it was made by sharing. Text is then the original's, and
	// Note holds the sharer's own words.
	IsCopy     bool
	CreatedAt  time.Time
	Text, Note string
	// Media is the photos or the video of a post. A copy shows its original's.
	Media []Media
	// Place is set on a location. Its parts that are finer than Precision are empty,
	// which can leave only its time.
	Place     *Place
	Precision precision.Level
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
	if err := q.loadContent(ctx, nodes, true); err != nil {
		return nil, err
	}
	return mapped(nodes, q.objectOf), nil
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
		Text: n.original().Body, Media: n.media(), Place: n.place, Precision: n.level, node: n,
	}
	if n.source != nil {
		o.IsCopy, o.Note = true, n.Body
	}
	if n.Owner == q.viewer.user {
		o.Audience, o.Shareable = new(q.audienceOf(n.Label)), n.Shareable
	}
	if n.parent != nil {
		o.ParentID = n.parent.PublicID
	} else if level, ok := q.monitor.ShareLevel(n.path().Chain); ok {
		o.MinimumShareLevel = new(level)
	}
	return o
}

package osn

import (
	"context"
	"math"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Comment answers a post or a comment. With a nil audience, whoever sees the
// parent sees the comment.
func (s *Service) Comment(ctx context.Context, v Viewer, on uuid.UUID, text string, audience *Audience) (Object, error) {
	if err := checkBody(text, true); err != nil {
		return Object{}, err
	}
	return s.create(ctx, v, func(c *change) (*node, error) {
		n, err := c.react(ctx, on, enforcement.AddComment, labels.Comment, audience)
		if err == nil {
			n.Body = text
		}
		return n, err
	})
}

// Like likes a post or a comment, with an audience as for [Service.Comment].
// Liking it again returns the first like, unchanged.
func (s *Service) Like(ctx context.Context, v Viewer, on uuid.UUID, audience *Audience) (Object, error) {
	return s.create(ctx, v, func(c *change) (*node, error) {
		n, err := c.react(ctx, on, enforcement.AddLike, labels.Like, audience)
		if err != nil {
			return nil, err
		}
		return c.once(ctx, n)
	})
}

// react decides a comment or a like, and drafts it.
func (c *change) react(ctx context.Context, on uuid.UUID, p enforcement.Privilege, t labels.Type, audience *Audience) (*node, error) {
	parent, err := c.lockObject(ctx, on)
	if err != nil {
		return nil, err
	}
	label := labels.Public(t)
	if audience != nil {
		if label, err = c.label(*audience, t); err != nil {
			return nil, err
		}
	}
	d := c.monitor.Decide(enforcement.Request{Privilege: p, Path: parent.path(), Label: label})
	return c.draft(c.me.ID, label, "").under(parent), refusal(d)
}

// Tag tags a friend, or the viewer, in a post or a comment. The tagged person
// owns the tag. Its label follows from the clearance that they gave the viewer,
// and has at least the given level. Tagging them again returns the first tag.
func (s *Service) Tag(ctx context.Context, v Viewer, on, member uuid.UUID, atLeast labels.Level) (Object, error) {
	if err := checkLevel(atLeast); err != nil {
		return Object{}, err
	}
	return s.create(ctx, v, func(c *change) (*node, error) {
		tagged, err := c.keyOf(ctx, member)
		if err != nil {
			return nil, err
		}
		parent, err := c.lockObject(ctx, on, tagged)
		if err != nil {
			return nil, err
		}
		if !c.sees(c.facts.users[tagged]) {
			return nil, ErrNotFound
		}
		label := c.monitor.WriteHigher(tagged, labels.Tag, atLeast)
		d := c.monitor.Decide(enforcement.Request{Privilege: enforcement.AddTag, Path: parent.path(), Target: tagged, Label: label})
		if !d.Granted() {
			return nil, refusal(d)
		}
		return c.once(ctx, c.draft(tagged, label, "").under(parent))
	})
}

// once returns the like or tag that a draft would repeat, or else the draft.
func (c *change) once(ctx context.Context, draft *node) (*node, error) {
	c.tx.Twin(draft.Object, func(first *store.Object) { draft.Object = first })
	return draft, c.tx.Flush(ctx)
}

// AddLocation says where the viewer's own post or comment was made.
func (s *Service) AddLocation(ctx context.Context, v Viewer, on uuid.UUID, place Place, audience Audience) (Object, error) {
	place, err := cleanPlace(place)
	if err != nil {
		return Object{}, err
	}
	return s.create(ctx, v, func(c *change) (*node, error) {
		parent, err := c.lockObject(ctx, on)
		if err != nil {
			return nil, err
		}
		label, err := c.label(audience, labels.Location)
		if err != nil {
			return nil, err
		}
		n := c.draft(c.me.ID, label, "").under(parent)
		n.place, n.level = new(place), precision.Exact
		return n, refusal(c.monitor.AddLocation(parent.path(), label))
	})
}

func cleanPlace(p Place) (Place, error) {
	if err := cleanPlaceNames(&p.Country, &p.City, &p.Venue); err != nil {
		return Place{}, err
	}
	within := func(degrees *float64, limit float64) bool { return degrees == nil || math.Abs(*degrees) <= limit }
	p.At = p.At.UTC().Truncate(time.Microsecond)
	switch {
	case (p.Latitude == nil) != (p.Longitude == nil):
		return Place{}, badInput("give both latitude and longitude, or neither")
	case !within(p.Latitude, 90):
		return Place{}, badInput("latitude is between -90 and 90")
	case !within(p.Longitude, 180):
		return Place{}, badInput("longitude is between -180 and 180")
	case p.Country+p.City+p.Venue == "" && p.Latitude == nil:
		return Place{}, badInput("a place needs a country, a city, a venue or coordinates")
	case p.At.Year() < 1:
		return Place{}, badInput("the time of a place cannot be before the year 1")
	case time.Until(p.At) > 24*time.Hour: // It would stay first in whereabouts until then.
		return Place{}, badInput("the time of a place cannot be more than a day ahead")
	}
	return p, nil
}

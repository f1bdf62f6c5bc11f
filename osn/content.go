package osn

import (
	"context"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Whole returns objects from an outline with all their text, and nil for each
// that is not visible.
func (s *Snapshot) Whole(ctx context.Context, objs []Object) ([]*Object, error) {
	return s.related(ctx, objs, func(n *node) *node { return n })
}

// loadContent reads what did not come with the nodes' rows: places, files, and
// long texts if they are wanted.
func (q *inquiry) loadContent(ctx context.Context, nodes []*node, withTexts bool) error {
	var (
		texts     nodeSet
		locations []*node
	)
	for _, n := range nodes {
		for _, holder := range [...]*node{n, n.original()} {
			if withTexts && holder.BodyLeftOut {
				texts.add(holder)
			}
		}
		if n.Label.Type == labels.Location && n.place == nil {
			q.facts.wantPlace(n.ID)
			locations = append(locations, n)
		}
	}
	if len(texts.ids) > 0 {
		q.tx.Bodies(texts.ids, limits.TextBytes-q.textRead, func(id objects.ID, body string) {
			q.textRead += len(body)
			for _, n := range texts.nodes[id] {
				n.Body, n.BodyLeftOut = body, false
			}
			delete(texts.nodes, id)
		})
	}
	q.wantMedia(nodes)
	if err := q.facts.load(ctx); err != nil {
		return err
	}
	for _, n := range locations {
		q.coarsen(n)
	}
	if len(texts.nodes) > 0 {
		return pastLimit("one request reads at most %d MiB of text; ask for smaller pages", limits.TextBytes>>20)
	}
	return nil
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

package osn

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn/internal/mediafile"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// MaxPhotos is how many photos a post holds.
const MaxPhotos = limits.Photos

// Media is a photo or a video. [Service.OpenMedia] reads its content.
type Media struct {
	// ID is the upload's. On a copy it is one that belongs to that copy alone.
	ID uuid.UUID
	// Kind is Photo or Video.
	Kind        labels.Type
	ContentType string
	// Alt describes it for those who cannot see it. It may be empty.
	Alt string
	// Width and Height are in pixels, as it is shown.
	Width, Height int
	Bytes         int64
}

// URL returns the path at which the site serves it.
func (m Media) URL() string { return "/media/" + m.ID.String() }

// ThumbnailURL returns the path of a small, still version.
func (m Media) ThumbnailURL() string { return m.URL() + "/thumbnail" }

// IsVideo reports whether its Kind is Video.
func (m Media) IsVideo() bool { return m.Kind == labels.Video }

func mediaOf(m store.Media) Media {
	kind := labels.Photo
	if m.Full.Type == mediafile.MP4 {
		kind = labels.Video
	}
	return Media{ID: m.ID, Kind: kind, ContentType: m.Full.Type, Alt: m.Alt, Width: m.Width, Height: m.Height, Bytes: m.Full.Bytes}
}

// media returns the files that n shows, once they have been loaded.
func (n *node) media() []Media {
	var shown []Media
	for _, stored := range n.original().Media {
		m := mediaOf(stored)
		if n.source != nil {
			m.ID = copyMediaID(n.PublicID, stored.Position)
		}
		shown = append(shown, m)
	}
	return shown
}

// copyMediaID names the file at a position in a copy. It is made of the copy's
// id alone, so it tells nothing of the original. It is its own inverse: given a
// file's id and position, it returns the copy's id.
func copyMediaID(id uuid.UUID, position int) uuid.UUID {
	id[len(id)-1] ^= byte(position + 1)
	return id
}

// wantMedia queues the reading of the files that these nodes show.
func (q *inquiry) wantMedia(nodes []*node) {
	var posts nodeSet
	for _, n := range nodes {
		if post := n.original(); post.Label.Type.IsPost() && post.Label.Type != labels.Text && !post.MediaRead {
			post.MediaRead = true
			posts.add(post)
		}
	}
	if len(posts.ids) > 0 {
		q.tx.MediaOf(posts.ids, func(m store.Media) {
			for _, n := range posts.nodes[m.Post] {
				n.Media = append(n.Media, m)
			}
		})
	}
}

// OwnMedia returns the files of what [Snapshot.OwnObjects] listed, visible or not.
// A copy has none of its own. Read them with [Service.OpenOwnMedia].
func (s *Snapshot) OwnMedia(ctx context.Context, own []OwnObject) ([][]Media, error) {
	return serveInPerson(s, func() ([][]Media, error) {
		nodes, err := s.find(ctx, mapped(own, func(o OwnObject) uuid.UUID { return o.ID })...)
		if err != nil {
			return nil, err
		}
		s.wantMedia(slices.DeleteFunc(slices.Clone(nodes), func(n *node) bool { return !n.hasOwnContent() }))
		if err := s.tx.Flush(ctx); err != nil {
			return nil, err
		}
		return mapped(nodes, func(n *node) []Media {
			if !n.hasOwnContent() {
				return nil
			}
			return n.media()
		}), nil
	})
}

// hasOwnContent reports whether n exists, is no copy, and the viewer owns or wrote it.
func (n *node) hasOwnContent() bool {
	return n != nil && n.source == nil && n.inquiry.monitor.ListOwn(n.Object.Object).Granted()
}

// sentFiles returns the files with these ids, which the viewer must have
// uploaded and which must fit in one post. They may have been posted since, as
// they have when a form arrives twice: [change.attach] refuses that.
func (c *change) sentFiles(ctx context.Context, ids []uuid.UUID) ([]store.Media, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	if len(ids) > MaxPhotos {
		return nil, pastLimit("a post holds at most %d photos", MaxPhotos)
	}
	found := map[uuid.UUID]store.Media{}
	c.tx.Media(ids, func(m store.Media) { found[m.ID] = m })
	if err := c.tx.Flush(ctx); err != nil {
		return nil, err
	}
	files := make([]store.Media, len(ids))
	for i, id := range ids {
		files[i] = found[id]
		switch {
		case !c.viewer.sent(files[i]):
			return nil, errNoUpload(id)
		case slices.Contains(ids[:i], id):
			return nil, badInput("the same file is in the post twice")
		case len(ids) > 1 && mediaOf(files[i]).IsVideo():
			return nil, badInput("a post holds either photos or one video")
		}
	}
	return files, nil
}

// sent reports whether the viewer uploaded m. An app has only what it sent itself.
func (v Viewer) sent(m store.Media) bool {
	return m.Uploader == v.user && (!v.IsApp() || m.App == v.App())
}

func errNoUpload(id uuid.UUID) error {
	return badInput("there is no upload with the id %q; it may have expired, or been posted already", id)
}

// attach makes the files of a draft that has just been stored its own.
func (c *change) attach(post *node) error {
	for i, m := range post.Media {
		if !m.IsUpload {
			return errNoUpload(m.ID)
		}
		c.tx.Attach(m, post.Object, i)
	}
	post.MediaRead = true
	return nil
}

package osn

import (
	"context"
	"io"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// File is a photo or a video that the viewer could read when it was opened. It
// holds no database connection and needs no closing. Open it anew for each request.
type File struct {
	Media
	// Post is the post or copy that it was found in. It is nil for an upload and a profile picture.
	Post *FilePost

	db     store.DB
	stored store.Media
}

// FilePost is what an app's scopes depend on. [Viewer.Scopes] says whose job they are.
type FilePost struct {
	Type labels.Type
	// Mine and Friends say that the viewer, or a friend of theirs, owns the post.
	Mine, Friends bool
}

// Content is the bytes of a file, read from the database one chunk at a time. It
// is not safe for concurrent use. Reading fails once the file has been deleted.
type Content struct {
	*io.SectionReader
	Type string
}

// Content returns the whole file. ctx governs all reading of it.
func (f *File) Content(ctx context.Context) Content { return f.content(ctx, f.stored.Full, false) }

// Thumbnail is Content for a small, still version.
func (f *File) Thumbnail(ctx context.Context) Content {
	return f.content(ctx, f.stored.Thumbnail, true)
}

func (f *File) content(ctx context.Context, c store.Content, thumbnail bool) Content {
	read := func(number int64, data *[]byte) error {
		return f.db.Once(ctx, func(tx *store.Tx) {
			tx.Chunk(store.Chunk{Media: f.stored.ID, Wall: f.stored.Wall, Thumbnail: thumbnail, Number: number}, data)
		})
	}
	return Content{io.NewSectionReader(&chunkReader{read: read}, 0, c.Bytes), c.Type}
}

// chunkReader keeps the chunk that it read last.
type chunkReader struct {
	read   func(number int64, data *[]byte) error
	number int64
	data   []byte
}

func (r *chunkReader) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) {
		at := offset + int64(n)
		if number := at / store.ChunkBytes; number != r.number || len(r.data) == 0 {
			r.number, r.data = number, r.data[:0]
			if err := r.read(number, &r.data); err != nil {
				return n, err
			}
		}
		if at%store.ChunkBytes >= int64(len(r.data)) {
			return n, ErrNotFound
		}
		n += copy(p[n:], r.data[at%store.ChunkBytes:])
	}
	return n, nil
}

// OpenMedia returns the file with this id, if the viewer may read it now: one in
// a post or copy that is visible, a profile picture whose label admits them, or an
// upload of their own. No app reads a profile picture.
func (s *Service) OpenMedia(ctx context.Context, v Viewer, id uuid.UUID) (*File, error) {
	return s.openMedia(ctx, v, id, (*node).visible)
}

// OpenOwnMedia is OpenMedia that also opens what [Snapshot.OwnMedia] lists.
func (s *Service) OpenOwnMedia(ctx context.Context, v Viewer, id uuid.UUID) (*File, error) {
	return s.openMedia(ctx, v, id, func(n *node) bool { return n.visible() || n.hasOwnContent() })
}

func (s *Service) openMedia(ctx context.Context, v Viewer, id uuid.UUID, opens func(*node) bool) (*File, error) {
	var file *File
	err := s.Read(ctx, v, func(snap *Snapshot) (err error) {
		file, err = serve(snap, func() (*File, error) { return snap.findFile(ctx, id, opens) })
		return err
	})
	if err != nil {
		return nil, err
	}
	file.db = s.db
	return file, nil
}

func (q *inquiry) findFile(ctx context.Context, id uuid.UUID, opens func(*node) bool) (*File, error) {
	var (
		h      = q.newHaul()
		stored store.Media
		post   *node
		copies = make([]uuid.UUID, MaxPhotos)
	)
	for position := range copies {
		copies[position] = copyMediaID(id, position)
	}
	q.tx.MediaWithPost(id, func(m store.Media) { stored = m }, h.pick(func(n *node, _ int) { post = n }))
	q.tx.Objects(copies, h.pick(func(n *node, _ int) {
		if len(n.Sources) > 0 {
			post = n
		}
	}))
	if err := h.finish(ctx); err != nil {
		return nil, err
	}

	switch {
	case post != nil && opens(post):
		return q.fileIn(ctx, post, id, stored)
	case stored.IsUpload && q.viewer.sent(stored):
		return &File{Media: mediaOf(stored), stored: stored}, nil
	case stored.ID == id && stored.Wall != 0 && stored.IsPicture():
		picture, err := only(q.pictures(ctx, []objects.UserID{stored.Wall}))
		if err != nil {
			return nil, err
		}
		if picture != nil {
			return &File{Media: picture.Media, stored: stored}, nil
		}
	}
	return nil, ErrNotFound
}

// fileIn returns a file of a post that has been granted. Unless that is a copy, it is stored.
func (q *inquiry) fileIn(ctx context.Context, post *node, id uuid.UUID, stored store.Media) (*File, error) {
	if post.source == nil {
		post.Media, post.MediaRead = []store.Media{stored}, true
	}
	q.wantMedia([]*node{post})
	if err := q.tx.Flush(ctx); err != nil {
		return nil, err
	}
	_, friends := q.facts.Clearance(post.Owner, q.viewer.user)
	for i, m := range post.media() {
		if m.ID == id {
			return &File{
				Media: m, stored: post.original().Media[i],
				Post: &FilePost{Type: post.Label.Type, Mine: post.Owner == q.viewer.user, Friends: friends},
			}, nil
		}
	}
	return nil, ErrNotFound
}

package osn

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/mediafile"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// uploadLifetime is how long a file waits to be posted.
const uploadLifetime = 24 * time.Hour

// A refused upload's error may wrap one of these, beside the [*Error] that gives the reason.
var (
	ErrFileKind       = errors.New("the file is of no kind that is taken")
	ErrFileTooLarge   = errors.New("the file is past a limit")
	ErrTooManyUploads = errors.New("too many files are on their way, or wait to be posted")
)

// Upload stores a photo or a video, without its metadata, for the viewer to post.
// Until then it is theirs alone, and it expires after a day. No database
// connection is held while file is read.
func (s *Service) Upload(ctx context.Context, v Viewer, file io.Reader, alt string) (Media, error) {
	if v.user == 0 {
		return Media{}, errUnauthenticated
	}
	alt, err := cleanAlt(alt)
	if err != nil {
		return Media{}, err
	}
	from := sender{s.db, v.user}
	defer arriving.add(from, -1)
	if arriving.add(from, 1) > limits.Arriving {
		return Media{}, errors.Join(pastLimit("you are sending %d files already; wait for those", limits.Arriving), ErrTooManyUploads)
	}

	clean, err := mediafile.Clean(ctx, file)
	if err != nil {
		return Media{}, fileRefusal(err)
	}
	defer clean.Close()
	m := store.Media{
		ID: uuid.New(), Wall: v.user, Uploader: v.user, App: v.App(), Alt: alt, Width: clean.Size.X, Height: clean.Size.Y,
		Full:      store.Content{Type: clean.Full.ContentType, Bytes: clean.Full.Bytes},
		Thumbnail: store.Content{Type: clean.Thumbnail.ContentType, Bytes: clean.Thumbnail.Bytes},
	}
	if err := s.makeRoom(ctx, v, m); err != nil {
		return Media{}, err
	}
	// Nobody knows the id yet, so the chunks need neither a lock nor one transaction.
	err = s.storeChunks(ctx, store.Chunk{Media: m.ID, Wall: m.Wall}, clean.Full)
	if err == nil {
		err = s.storeChunks(ctx, store.Chunk{Media: m.ID, Wall: m.Wall, Thumbnail: true}, clean.Thumbnail)
	}
	if err != nil {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
		defer cancel()
		_ = s.db.Once(ctx, func(tx *store.Tx) { tx.DeleteMedia(m) }) // or else it expires
	}
	return settled(mediaOf(m), err)
}

func cleanAlt(alt string) (string, error) {
	alt = strings.TrimSpace(alt)
	return alt, checkText("description", alt, limits.AltLength)
}

func fileRefusal(err error) error {
	refused, ok := errors.AsType[*mediafile.RefusedError](err)
	switch {
	case !ok:
		return err
	case refused.TooLarge:
		return errors.Join(&Error{Limit, refused.Reason}, ErrFileTooLarge)
	default:
		return errors.Join(&Error{BadInput, refused.Reason}, ErrFileKind)
	}
}

// makeRoom stores the row of an upload, if the viewer may have one more.
func (s *Service) makeRoom(ctx context.Context, v Viewer, m store.Media) error {
	if err := s.db.Once(ctx, func(tx *store.Tx) { tx.DeleteExpiredUploads(limits.Unposted) }); err != nil {
		return err
	}
	return s.change(ctx, v, func(c *change) error {
		if err := c.lock(ctx); err != nil {
			return err
		}
		// An app has an allowance of its own, so that it can neither use up nor measure the member's.
		count, bytes := 1, m.Full.Bytes
		c.tx.Uploads(v.user, func(other store.Media) {
			if other.App == m.App {
				count, bytes = count+1, bytes+other.Full.Bytes
			}
		})
		if err := c.tx.Flush(ctx); err != nil {
			return err
		}
		if count > limits.Unposted || bytes > limits.UnpostedBytes {
			return errors.Join(pastLimit("at most %d files or %d GB can wait to be posted; post some, or wait a day for them to expire",
				limits.Unposted, limits.UnpostedBytes>>30), ErrTooManyUploads)
		}
		c.tx.InsertUpload(m, uploadLifetime)
		return nil
	})
}

func (s *Service) storeChunks(ctx context.Context, chunk store.Chunk, file mediafile.File) error {
	content, err := os.Open(file.Path)
	if err != nil {
		return err
	}
	defer content.Close()
	// Each commit waits for the disk, so it takes several chunks.
	const batchBytes = 8 * store.ChunkBytes
	buffer := make([]byte, min(batchBytes, file.Bytes))
	for left := file.Bytes; left > 0; left -= batchBytes {
		batch := buffer[:min(batchBytes, left)]
		if _, err := io.ReadFull(content, batch); err != nil {
			return err
		}
		err := s.db.Once(ctx, func(tx *store.Tx) {
			for data := range slices.Chunk(batch, store.ChunkBytes) {
				tx.InsertChunk(chunk, data)
				chunk.Number++
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// DescribeUpload returns one of the viewer's uploads. Unless alt is nil, that becomes its description.
func (s *Service) DescribeUpload(ctx context.Context, v Viewer, id uuid.UUID, alt *string) (Media, error) {
	var described Media
	err := s.changeUpload(ctx, v, id, func(c *change, m store.Media) (err error) {
		m.Alt, err = cleanAlt(valueOr(alt, m.Alt))
		described = mediaOf(m)
		c.tx.SaveAlt(m)
		return err
	})
	return settled(described, err)
}

// DiscardUpload deletes one of the viewer's uploads.
func (s *Service) DiscardUpload(ctx context.Context, v Viewer, id uuid.UUID) error {
	return s.changeUpload(ctx, v, id, func(c *change, m store.Media) error {
		c.tx.DeleteMedia(m)
		return nil
	})
}

func (s *Service) changeUpload(ctx context.Context, v Viewer, id uuid.UUID, use func(*change, store.Media) error) error {
	return s.change(ctx, v, func(c *change) error {
		if err := c.lock(ctx); err != nil {
			return err
		}
		var upload store.Media
		c.tx.Media([]uuid.UUID{id}, func(m store.Media) { upload = m })
		if err := c.tx.Flush(ctx); err != nil {
			return err
		}
		if !upload.IsUpload || !v.sent(upload) {
			return ErrNotFound
		}
		return use(c, upload)
	})
}

// sender is a member of one site.
type sender struct {
	site store.DB
	user objects.UserID
}

// arrivals counts the files that this process is receiving from each sender.
type arrivals struct {
	mu     sync.Mutex
	counts map[sender]int
}

var arriving = arrivals{counts: map[sender]int{}}

// add changes a count, and returns it.
func (a *arrivals) add(from sender, n int) int {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.counts[from] += n; a.counts[from] == 0 {
		delete(a.counts, from)
	}
	return a.counts[from]
}

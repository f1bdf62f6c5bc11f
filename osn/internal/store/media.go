package store

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Media is a photo or a video: an upload, a part of a post, or a profile picture.
type Media struct {
	ID             uuid.UUID
	Wall, Uploader objects.UserID
	// App uploaded it, unless it is uuid.Nil.
	App             uuid.UUID
	IsUpload        bool
	Post            objects.ID
	Position        int
	Full, Thumbnail Content
	Width, Height   int
	Alt             string
}

// Content describes the bytes of a file or of its thumbnail.
type Content struct {
	Type  string
	Bytes int64
}

// IsPicture reports whether m is the profile picture of its Wall.
func (m Media) IsPicture() bool { return !m.IsUpload && m.Post == 0 }

// queryMedia never reads an upload that has expired.
func (tx *Tx) queryMedia(each func(Media), where string, args ...any) {
	var (
		m       Media
		id, app pgtype.UUID
	)
	tx.guard(labelled, []any{
		&id, &m.Wall, &m.Uploader, &app, &m.IsUpload, &m.Post, &m.Position,
		&m.Full.Type, &m.Full.Bytes, &m.Thumbnail.Type, &m.Thumbnail.Bytes, &m.Width, &m.Height, &m.Alt,
	}, func() {
		m.ID, m.App = id.Bytes, app.Bytes
		each(m)
	}, `
		SELECT id, wall, uploader, app, expires_at IS NOT NULL, coalesce(post, 0), position,
			content_type, bytes, thumbnail_type, thumbnail_bytes, width, height, alt
		FROM media WHERE coalesce(expires_at > now(), true) AND `+where+` ORDER BY position`, args...)
}

// Media reads the files with these ids.
func (tx *Tx) Media(ids []uuid.UUID, each func(Media)) {
	tx.queryMedia(each, `id = ANY($1)`, uuidsOf(ids))
}

// MediaOf reads the files of these posts, each post's in order.
func (tx *Tx) MediaOf(posts []objects.ID, each func(Media)) {
	near, args := tx.near(posts, bigints(posts))
	tx.queryMedia(each, `post = ANY($1)`+near, args...)
}

// Uploads reads what a member has uploaded and not yet used.
func (tx *Tx) Uploads(member objects.UserID, each func(Media)) {
	tx.queryMedia(each, `wall = $1 AND post IS NULL AND expires_at IS NOT NULL`, int64(member))
}

// Pictures reads the profile pictures of these members.
func (tx *Tx) Pictures(members []objects.UserID, each func(Media)) {
	tx.queryMedia(each, `wall = ANY($1) AND post IS NULL AND expires_at IS NULL`, bigints(members))
}

// MediaWithPost reads the file with this id and the post that holds it, if there are such.
func (tx *Tx) MediaWithPost(id uuid.UUID, file func(Media), post func(*Object)) {
	read := func(near string, args ...any) {
		tx.queryMedia(file, `id = $1`+near, args...)
		tx.queryObjects(post, selectPicked+`o.id = (SELECT post FROM media WHERE id = $1`+near+`)`+near, args...)
	}
	if !tx.cluster {
		read("", uuidOf(id))
		return
	}
	// Files have no directory, so this one statement asks every shard.
	var wall int64
	tx.query([]any{&wall}, func() {}, `SELECT wall FROM media WHERE id = $1`, uuidOf(id))
	tx.then(func() { read(` AND wall = $2`, uuidOf(id), wall) })
}

// InsertUpload stores m without its chunks.
func (tx *Tx) InsertUpload(m Media, lifetime time.Duration) {
	tx.exec(`
		INSERT INTO media (id, wall, uploader, app, expires_at, content_type, bytes, thumbnail_type, thumbnail_bytes, width, height, alt)
		VALUES ($1, $2, $2, $3, now() + $4::interval, $5, $6, $7, $8, $9, $10, $11)`,
		uuidOf(m.ID), int64(m.Wall), uuidOf(m.App), lifetime,
		m.Full.Type, m.Full.Bytes, m.Thumbnail.Type, m.Thumbnail.Bytes, m.Width, m.Height, m.Alt)
}

// SaveAlt stores the description of m.
func (tx *Tx) SaveAlt(m Media) {
	tx.exec(`UPDATE media SET alt = $3 WHERE id = $1 AND wall = $2`, uuidOf(m.ID), int64(m.Wall), m.Alt)
}

// DeleteMedia deletes m with its chunks.
func (tx *Tx) DeleteMedia(m Media) {
	tx.exec(`DELETE FROM media WHERE id = $1 AND wall = $2`, uuidOf(m.ID), int64(m.Wall))
}

// DeleteExpiredUploads deletes some of everyone's. It takes no member's lock, so
// it spares those that a transaction under way may still see as fresh.
func (tx *Tx) DeleteExpiredUploads(most int) {
	tx.exec(`
		DELETE FROM media WHERE id = ANY (ARRAY(
			SELECT id FROM media WHERE expires_at < now() - interval '10 minutes' ORDER BY expires_at LIMIT $1))`, most)
}

// Attach makes an upload a part of a post.
func (tx *Tx) Attach(m Media, post *Object, position int) {
	id, from, to := uuidOf(m.ID), int64(m.Wall), int64(post.Wall)
	if from == to {
		tx.exec(`UPDATE media SET post = $3, position = $4, expires_at = NULL WHERE id = $1 AND wall = $2`, id, from, int64(post.ID), position)
		return
	}
	// A distribution key cannot be updated, so the rows move.
	const kept = `id, uploader, app, content_type, bytes, thumbnail_type, thumbnail_bytes, width, height, alt`
	tx.exec(`
		INSERT INTO media (wall, post, position, `+kept+`)
		SELECT $3, $4, $5, `+kept+` FROM media WHERE id = $1 AND wall = $2`, id, from, to, int64(post.ID), position)
	tx.exec(`
		INSERT INTO media_chunks (media, wall, thumbnail, number, data)
		SELECT media, $3, thumbnail, number, data FROM media_chunks WHERE media = $1 AND wall = $2`, id, from, to)
	tx.DeleteMedia(m)
}

// ProfileLabels reads the label of one field, for each of these owners who has it.
func (tx *Tx) ProfileLabels(owners []objects.UserID, field string, each func(objects.UserID, labels.OSL)) {
	var (
		owner objects.UserID
		label labelColumns
	)
	tx.guard(labelled, []any{&owner, &label.level, &label.groups, nil}, func() { each(owner, label.osl()) },
		`SELECT owner, level, groups, xmin FROM profile_fields WHERE owner = ANY($1) AND field = $2`, bigints(owners), field)
}

// DeletePicture deletes a member's profile picture, if they have one.
func (tx *Tx) DeletePicture(member objects.UserID) {
	tx.exec(`DELETE FROM media WHERE wall = $1 AND post IS NULL AND expires_at IS NULL`, int64(member))
}

// MakePicture makes an upload the profile picture of a member who has none.
func (tx *Tx) MakePicture(m Media) {
	tx.exec(`UPDATE media SET expires_at = NULL WHERE id = $1 AND wall = $2`, uuidOf(m.ID), int64(m.Wall))
}

// ChunkBytes is the size of every chunk but a file's last. Stored files rely on it.
const ChunkBytes = 256 << 10

// Chunk names a part of a file or of its thumbnail.
type Chunk struct {
	Media     uuid.UUID
	Wall      objects.UserID
	Thumbnail bool
	Number    int64
}

// InsertChunk stores a chunk. data must not change before the next flush.
func (tx *Tx) InsertChunk(c Chunk, data []byte) {
	tx.exec(`INSERT INTO media_chunks (media, wall, thumbnail, number, data) VALUES ($1, $2, $3, $4, $5)`,
		uuidOf(c.Media), int64(c.Wall), c.Thumbnail, c.Number, data)
}

// Chunk appends a chunk to data, if it exists.
func (tx *Tx) Chunk(c Chunk, data *[]byte) {
	var borrowed pgtype.DriverBytes
	tx.query([]any{&borrowed}, func() { *data = append(*data, borrowed...) },
		`SELECT data FROM media_chunks WHERE media = $1 AND wall = $2 AND thumbnail = $3 AND number = $4`,
		uuidOf(c.Media), int64(c.Wall), c.Thumbnail, c.Number)
}
